# `make docs` renders this project from processed copies of the notebooks.
# Paths are relative to nbs/.
project:
  type: website
  output-dir: _docs
  render:
    - "**/*.ipynb"

execute:
  enabled: false

format:
  html:
    from: markdown+lists_without_preceding_blankline+autolink_bare_uris-citations
    css: site.css
    toc: true
    html-math-method: mathml  # needs no script from another site
    html-table-processing: none
    grid:
      sidebar-width: 280px
      body-width: 860px

website:
  title: agingkit
  search: true
  page-navigation: true
  sidebar:
    style: docked
    collapse-level: 1
    contents:
      - index.ipynb
      - section: Guides
        contents:
          - guides/classes.ipynb
          - guides/explore.ipynb
          - guides/files.ipynb
          - guides/censoring.ipynb
          - guides/replacement.ipynb
          - guides/which_test.ipynb
          - guides/planning.ipynb
          - guides/misleading.ipynb
          - guides/trust.ipynb
          - guides/from_r.ipynb
          - guides/command_line.ipynb
          - guides/performance.ipynb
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
      - section: Classical tests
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
      - section: The papers, recomputed
        contents:
          - papers/proschan_pyke.ipynb
          - papers/kanjo.ipynb
          - papers/aarset.ipynb
          - papers/srivastava_li_sengupta.ipynb
          - papers/belzunce_pinar_ruiz.ipynb
      - section: Reference
        contents:
          - api.ipynb
          - core/lifetimes.ipynb
          - io/read.ipynb
          - io/datasets.ipynb
          - engine/run.ipynb
          - core/result.ipynb
          - core/law.ipynb
          - analysis/diagnosis.ipynb
          - analysis/verdict.ipynb
          - analysis/classes.ipynb
          - analysis/replacement.ipynb
          - analysis/bounds.ipynb
          - methods/envelopes.ipynb
          - analysis/power.ipynb
          - analysis/estimate.ipynb
          - analysis/curves.ipynb
          - analysis/sample_size.ipynb
          - analysis/efficacy.ipynb
          - analysis/distributions.ipynb
          - methods/ifr_power.ipynb
          - core/hooks.ipynb
          - core/sample.ipynb
          - engine/registry.ipynb
          - engine/linear.ipynb
          - analysis/testing.ipynb
          - core/errors.ipynb
      - section: "Inside: data"
        contents:
          - core/timeline.ipynb
          - core/grid.ipynb
          - core/spreading.ipynb
          - core/inputs.ipynb
          - core/assumptions.ipynb
          - core/population.ipynb
          - core/numerics.ipynb
          - core/lookup.ipynb
          - core/display.ipynb
          - core/progress.ipynb
      - section: "Inside: p-values and power"
        contents:
          - nulls/families.ipynb
          - nulls/linear.ipynb
          - nulls/inversions.ipynb
          - nulls/saddlepoint.ipynb
          - nulls/simulation.ipynb
          - nulls/cache.ipynb
          - engine/plugin.ipynb
          - engine/procedure.ipynb
          - methods/gaps.ipynb
          - analysis/experiment.ipynb
          - analysis/censoring.ipynb
          - analysis/parallel.ipynb
      - section: "Inside: plots, files and commands"
        contents:
          - plots/ttt.ipynb
          - plots/hazard.ipynb
          - plots/null.ipynb
          - plots/canvas.ipynb
          - io/options.ipynb
          - io/textfiles.ipynb
          - io/workbooks.ipynb
          - io/tables.ipynb
          - io/cells.ipynb
          - io/words.ipynb
          - io/numbers.ipynb
          - io/dates.ipynb
          - io/status.ipynb
          - io/columns.ipynb
          - io/leftovers.ipynb
          - io/records.ipynb
          - io/report.ipynb
          - io/flags.ipynb
          - io/cli.ipynb
