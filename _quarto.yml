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
      - core/errors.ipynb
