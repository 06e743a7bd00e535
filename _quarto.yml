# `make docs` renders this project from processed copies of the notebooks.
# Paths are relative to nbs/.
project:
  type: website
  output-dir: _docs
  render:
    - "**/*.ipynb"
    - "reference/*.qmd"  # made from the docstrings; the sidebar gets them after api.ipynb
  resources:
    - fonts/
    - guides/examples/

execute:
  enabled: false

format:
  html:
    from: markdown+lists_without_preceding_blankline+autolink_bare_uris-citations-smart  # "auto" is to be copied as it is
    css: site.css
    toc: true
    code-summary: Show the code
    html-math-method: mathml  # needs no script from another site
    html-table-processing: none
    grid:
      sidebar-width: 260px
      body-width: 900px
      margin-width: 190px

website:
  title: agingkit
  search: true
  page-navigation: true
  sidebar:
    style: docked
    collapse-level: 1
    contents:
      - index.ipynb
      - section: Start here
        contents:
          - guides/which_data.ipynb
          - guides/answer.ipynb
          - guides/files.ipynb
          - guides/recipes.ipynb
          - guides/censoring.ipynb
          - guides/inspections.ipynb
          - guides/histories.ipynb
          - guides/strata.ipynb
          - guides/covariates.ipynb
          - guides/groups.ipynb
      - section: Worked studies
        contents:
          - studies/life_test.ipynb
          - studies/inspection_record.ipynb
          - studies/mixed_fleet.ipynb
          - studies/accelerated_test.ipynb
          - studies/repair_log.ipynb
          - guides/weibull.ipynb
      - section: Decide and plan
        contents:
          - guides/replacement.ipynb
          - guides/which_test.ipynb
          - guides/planning.ipynb
      - section: How far to trust it
        contents:
          - guides/trust.ipynb
          - guides/misleading.ipynb
          - guides/performance.ipynb
      - section: Background
        contents:
          - guides/classes.ipynb
          - guides/explore.ipynb
          - guides/from_r.ipynb
      - section: Tools
        contents:
          - guides/command_line.ipynb
          - guides/plugins.ipynb
      - section: Tests of the five papers
        contents:
          - methods/ifr.ipynb
          - methods/dvrl.ipynb
          - methods/bathtub.ipynb
          - methods/membership.ipynb
          - methods/dilation.ipynb
          - methods/hnbue.ipynb
          - methods/scan.ipynb
      - section: Other tests
        contents:
          - methods/epstein.ipynb
          - methods/klefsjo.ipynb
          - methods/hollander_proschan_dmrl.ipynb
          - methods/hollander_proschan_nbu.ipynb
          - methods/kochar.ipynb
          - methods/deshpande.ipynb
          - methods/gnedenko.ipynb
          - methods/score_tests.ipynb
          - methods/guess_hollander_proschan.ipynb
          - methods/laplace.ipynb
          - methods/mil_hdbk_189.ipynb
      - section: The papers, recomputed
        contents:
          - papers/proschan_pyke.ipynb
          - papers/kanjo.ipynb
          - papers/aarset.ipynb
          - papers/srivastava_li_sengupta.ipynb
          - papers/belzunce_pinar_ruiz.ipynb
      - section: Reference
        contents:
          - glossary.ipynb
          - core/bibliography.ipynb
          - api.ipynb
      - section: "Inside: the whole"
        contents:
          - walkthrough.ipynb
          - moved.ipynb
          - datasets.ipynb
          - distributions.ipynb
          - testing.ipynb
      - section: "Inside: files"
        contents:
          - readers/read.ipynb
          - readers/options.ipynb
          - readers/attempt.ipynb
          - readers/questions.ipynb
          - readers/inquiry.ipynb
          - readers/account.ipynb
          - readers/formats/source.ipynb
          - readers/formats/aligned.ipynb
          - readers/formats/blocks.ipynb
          - readers/formats/content.ipynb
          - readers/formats/encoding.ipynb
          - readers/formats/frames.ipynb
          - readers/formats/header.ipynb
          - readers/formats/keys.ipynb
          - readers/formats/lines.ipynb
          - readers/formats/markup.ipynb
          - readers/formats/ods.ipynb
          - readers/formats/parquet.ipynb
          - readers/formats/parquet_footer.ipynb
          - readers/formats/separator.ipynb
          - readers/formats/skipped.ipynb
          - readers/formats/statistical.ipynb
          - readers/formats/tables.ipynb
          - readers/formats/text.ipynb
          - readers/formats/variables.ipynb
          - readers/formats/workbooks.ipynb
          - readers/formats/xls.ipynb
          - readers/formats/xlsx.ipynb
          - readers/cells/sheet.ipynb
          - readers/cells/codes.ipynb
          - readers/cells/dates.ipynb
          - readers/cells/deferred.ipynb
          - readers/cells/durations.ipynb
          - readers/cells/labels.ipynb
          - readers/cells/large.ipynb
          - readers/cells/months.ipynb
          - readers/cells/names.ipynb
          - readers/cells/numbers.ipynb
          - readers/cells/parsing.ipynb
          - readers/cells/profiles.ipynb
          - readers/cells/ranges.ipynb
          - readers/cells/spellings.ipynb
          - readers/cells/stored.ipynb
          - readers/cells/words.ipynb
          - readers/cells/zones.ipynb
      - section: "Inside: the forms of a table"
        contents:
          - readers/forms/reading.ipynb
          - readers/forms/registry.ipynb
          - readers/forms/named.ipynb
          - readers/forms/values.ipynb
          - readers/forms/calendar.ipynb
          - readers/forms/charts.ipynb
          - readers/forms/clock.ipynb
          - readers/forms/histories.ipynb
          - readers/forms/intervals.ipynb
          - readers/forms/labels.ipynb
          - readers/forms/last_seen.ipynb
          - readers/forms/life_tables.ipynb
          - readers/forms/lives.ipynb
          - readers/forms/covariates.ipynb
          - readers/forms/panel.ipynb
          - readers/forms/placeholders.ipynb
          - readers/forms/status.ipynb
          - readers/forms/visits.ipynb
      - section: "Inside: guessing"
        contents:
          - readers/guess/propose.ipynb
          - readers/guess/draft.ipynb
          - readers/guess/bounds.ipynb
          - readers/guess/leftovers.ipynb
          - readers/guess/logs.ipynb
          - readers/guess/patterns.ipynb
          - readers/guess/plain_names.ipynb
          - readers/guess/repeats.ipynb
          - readers/guess/second_time.ipynb
          - readers/guess/months.ipynb
          - readers/guess/sizes.ipynb
          - readers/guess/status.ipynb
          - readers/guess/times.ipynb
          - readers/guess/unusable.ipynb
      - section: "Inside: any data"
        contents:
          - data/dataset.ipynb
          - data/cautions.ipynb
          - data/conversion.ipynb
          - data/grid.ipynb
          - data/inputs.ipynb
          - data/labels.ipynb
          - data/covariates.ipynb
          - data/population.ipynb
          - data/sample.ipynb
          - data/timeline.ipynb
          - data/units.ipynb
          - verdict/analysis.ipynb
          - verdict/kinds.ipynb
          - verdict/verdict.ipynb
          - verdict/detectable.ipynb
          - verdict/rate.ipynb
          - verdict/rate_band.ipynb
          - verdict/rate_estimate.ipynb
          - verdict/weibull.ipynb
          - verdict/weibull_fit.ipynb
          - verdict/effect.ipynb
      - section: "Inside: lifetimes"
        contents:
          - data/lifetimes/lifetimes.ipynb
          - data/lifetimes/heaps.ipynb
          - data/lifetimes/census.ipynb
          - data/lifetimes/imputation.ipynb
          - data/lifetimes/observed.ipynb
          - data/lifetimes/observed_strata.ipynb
          - data/lifetimes/rounding_doubts.ipynb
          - data/lifetimes/rows.ipynb
          - data/lifetimes/strata.ipynb
          - data/lifetimes/strata_imputation.ipynb
          - verdict/lifetimes/analysis.ipynb
          - verdict/lifetimes/scan.ipynb
          - verdict/lifetimes/cautions.ipynb
          - verdict/lifetimes/case.ipynb
          - verdict/lifetimes/recording_cautions.ipynb
          - verdict/lifetimes/strata_cautions.ipynb
          - verdict/lifetimes/strata_ages.ipynb
          - verdict/lifetimes/cells.ipynb
          - verdict/lifetimes/detectable.ipynb
          - verdict/lifetimes/evidence.ipynb
          - verdict/lifetimes/rate.ipynb
          - verdict/lifetimes/scores.ipynb
          - verdict/lifetimes/signs.ipynb
          - verdict/lifetimes/plots.ipynb
          - verdict/lifetimes/weibull.ipynb
          - verdict/lifetimes/weibull_misfit.ipynb
          - verdict/lifetimes/weibull_strata.ipynb
          - data/lifetimes/terms.ipynb
          - data/lifetimes/cox.ipynb
          - data/lifetimes/weighted.ipynb
          - data/lifetimes/overfit.ipynb
          - data/lifetimes/observed_covariates.ipynb
          - verdict/lifetimes/effects.ipynb
          - verdict/lifetimes/weibull_covariates.ipynb
          - verdict/lifetimes/covariate_cautions.ipynb
          - verdict/lifetimes/unused_cautions.ipynb
      - section: "Inside: inspections"
        contents:
          - data/inspections/inspections.ipynb
          - data/inspections/observed.ipynb
          - data/inspections/piecewise.ipynb
          - data/inspections/rows.ipynb
          - data/inspections/tables.ipynb
          - data/inspections/turnbull.ipynb
          - data/inspections/visits.ipynb
          - data/inspections/windows.ipynb
          - data/inspections/withdrawals.ipynb
          - verdict/inspections/analysis.ipynb
          - verdict/inspections/scan.ipynb
          - verdict/inspections/detectable.ipynb
          - verdict/inspections/cautions.ipynb
          - verdict/inspections/rate.ipynb
          - verdict/inspections/survival.ipynb
          - verdict/inspections/weibull.ipynb
      - section: "Inside: histories"
        contents:
          - data/histories/histories.ipynb
          - data/histories/dates.ipynb
          - data/histories/mean_cumulative.ipynb
          - data/histories/observed.ipynb
          - data/histories/rows.ipynb
          - data/histories/sample.ipynb
          - verdict/histories/analysis.ipynb
          - verdict/histories/scan.ipynb
          - verdict/histories/detectable.ipynb
          - verdict/histories/cautions.ipynb
          - verdict/histories/rate.ipynb
          - verdict/histories/scores.ipynb
      - section: "Inside: decisions"
        contents:
          - decisions/replacement.ipynb
          - decisions/advice.ipynb
          - decisions/assumptions.ipynb
          - decisions/bounds.ipynb
          - decisions/costs.ipynb
          - decisions/free_choice.ipynb
          - decisions/weibull_choice.ipynb
          - decisions/wording.ipynb
      - section: "Inside: tests and p-values"
        contents:
          - engine/hooks.ipynb
          - engine/kinds.ipynb
          - engine/plugin.ipynb
          - engine/registry.ipynb
          - engine/procedure.ipynb
          - engine/run.ipynb
          - engine/linear.ipynb
          - engine/result.ipynb
          - engine/spec.ipynb
          - engine/workers.ipynb
          - nulls/cache.ipynb
          - nulls/deferred.ipynb
          - nulls/distribution.ipynb
          - nulls/families.ipynb
          - nulls/gap_permutations.ipynb
          - nulls/inversions.ipynb
          - nulls/linear.ipynb
          - nulls/saddlepoint.ipynb
          - nulls/sharing.ipynb
          - nulls/simulation.ipynb
          - nulls/tilted.ipynb
          - methods/envelopes.ipynb
          - methods/ifr_power.ipynb
          - methods/inspections.ipynb
          - methods/nbu_gaps.ipynb
      - section: "Inside: planning"
        contents:
          - planning/power.ipynb
          - planning/batches.ipynb
          - planning/censoring.ipynb
          - planning/efficacy.ipynb
          - planning/experiment.ipynb
          - planning/history_experiment.ipynb
          - planning/lifetime_experiment.ipynb
          - planning/plans.ipynb
          - planning/power_estimate.ipynb
          - planning/sample_size.ipynb
          - planning/study.ipynb
          - planning/verdict_experiment.ipynb
      - section: "Inside: checking a plugin"
        contents:
          - testing/sample_checks.ipynb
          - testing/trend_checks.ipynb
          - testing/batches.ipynb
          - testing/design_checks.ipynb
          - testing/designs.ipynb
          - testing/false_alarms.ipynb
          - testing/meaning_checks.ipynb
      - section: "Inside: the answer"
        contents:
          - diagnosis/diagnosis.ipynb
          - diagnosis/answer.ipynb
          - diagnosis/battery.ipynb
          - diagnosis/classes.ipynb
          - diagnosis/findings.ipynb
          - diagnosis/glance.ipynb
          - diagnosis/groups.ipynb
          - diagnosis/presentation.ipynb
          - diagnosis/screening.ipynb
          - plots/canvas.ipynb
          - plots/histories.ipynb
          - plots/ttt.ipynb
          - plots/two_samples.ipynb
          - report/blocks.ipynb
          - report/files.ipynb
          - report/html.ipynb
          - cli/arguments.ipynb
          - cli/commands.ipynb
          - cli/diagnose.ipynb
          - cli/flags.ipynb
      - section: "Inside: core"
        contents:
          - core/buckets.ipynb
          - core/display.ipynb
          - core/errors.ipynb
          - core/frozen.ipynb
          - core/numerics.ipynb
          - core/progress.ipynb
