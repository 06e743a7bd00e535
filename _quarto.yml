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
      - section: Guides
        contents:
          - guides/files.ipynb
      - section: Tests
        contents:
          - methods/ifr.ipynb
          - methods/dvrl.ipynb
          - methods/bathtub.ipynb
          - methods/hnbue.ipynb
          - methods/dilation.ipynb
          - methods/membership.ipynb
          - methods/deshpande.ipynb
          - methods/envelopes.ipynb
          - methods/epstein.ipynb
          - methods/gaps.ipynb
          - methods/gnedenko.ipynb
          - methods/guess_hollander_proschan.ipynb
          - methods/hollander_proschan_dmrl.ipynb
          - methods/hollander_proschan_nbu.ipynb
          - methods/klefsjo.ipynb
          - methods/kochar.ipynb
          - methods/scan.ipynb
          - methods/score_tests.ipynb
      - api.ipynb
      - section: Files, data sets and reports
        contents:
          - io/read.ipynb
          - io/datasets.ipynb
          - io/options.ipynb
          - io/textfiles.ipynb
          - io/workbooks.ipynb
          - io/tables.ipynb
          - io/cells.ipynb
          - io/numbers.ipynb
          - io/dates.ipynb
          - io/words.ipynb
          - io/columns.ipynb
          - io/status.ipynb
          - io/records.ipynb
          - io/leftovers.ipynb
      - section: Data and results
        contents:
          - core/lifetimes.ipynb
          - core/result.ipynb
          - core/errors.ipynb
          - core/inputs.ipynb
          - core/grid.ipynb
          - core/timeline.ipynb
          - core/spreading.ipynb
          - core/sample.ipynb
          - core/assumptions.ipynb
          - core/hooks.ipynb
          - core/law.ipynb
          - core/display.ipynb
          - core/progress.ipynb
          - core/numerics.ipynb
          - core/lookup.ipynb
      - section: Null distributions
        contents:
          - nulls/families.ipynb
          - nulls/linear.ipynb
          - nulls/saddlepoint.ipynb
          - nulls/inversions.ipynb
          - nulls/simulation.ipynb
          - nulls/cache.ipynb
      - section: Shared plots
        contents:
          - plots/ttt.ipynb
          - plots/null.ipynb
          - plots/canvas.ipynb
      - section: The engine
        contents:
          - engine/run.ipynb
          - engine/registry.ipynb
          - engine/plugin.ipynb
          - engine/procedure.ipynb
          - engine/linear.ipynb
