# Edition 2. Raise it when a change in the package moves a number that a released chapter asserts.
title: Moving-average trend filters
author: the mafilters authors
only_build_toc_files: true
exclude_patterns: [_build, ".*", "**.ipynb_checkpoints", mafilters, tests]

repository: # fill this in to give each chapter its launch buttons
  url: "" # a public repository, https://github.com/OWNER/NAME
  branch: main # Binder opens this branch, and the notebooks install the package from it
  plain_branch: "" # Colab opens this one; the publishing workflow pushes it as plain-notebooks

execute:
  execute_notebooks: force # a cache would keep old numbers after a change in the package
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

bibtex_bibfiles: [book/references.bib]

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx_exercise
    - sphinx_reredirects
    - mafilters._book.lookup
    - mafilters._book.sphinx_extension
  recursive_update: true
  config:
    autodoc_preserve_defaults: true
    language: en
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_use_param: false # or parameters that share a description would each repeat it
    napoleon_use_rtype: false
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    html_static_path: [book/_static]
    html_css_files: [handbook.css]
    html_context: {default_mode: auto}
    html_show_copyright: false
    html_theme_options:
      navbar_persistent: [] # otherwise the sidebar button is dead on phones
      navigation_with_keys: false
    redirects: # a page that has been published keeps its address
      chapters/11-neighbours: 12-neighbours.html
      chapters/12-revisions: 13-revisions.html
      chapters/13-local-parameters: 14-local-parameters.html
      chapters/14-simulation: 15-simulation.html
      chapters/15-choosing: 16-choosing.html
      chapters/16-shocks: 20-shocks.html
      chapters/17-own-series: 23-own-series.html
      chapters/17-shocks: 20-shocks.html
      chapters/18-own-series: 23-own-series.html
      chapters/21-own-series: 23-own-series.html
    math_numfig: true
    mathjax_path: mathjax/tex-chtml-full.js
    mathjax3_config:
      options:
        enableMenu: false # the menu loads files that the site leaves out
    myst_heading_anchors: 3
    nb_ipywidgets_js: {} # or two scripts load from the network
    nitpick_ignore_regex: [["py:(class|exc)", ".*"]] # types are not linked: that needs the network
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
