# For conda and Binder. A test keeps it in step with pyproject.toml.
name: mafilters
channels:
  - conda-forge
dependencies:
  - python=3.11 # Binder reads only this form, and starts from 3.10 otherwise
  - numpy>=1.26
  - scipy>=1.11
  - pandas>=2.2.1
  - matplotlib>=3.8
  - python-calamine>=0.6.1
  - charset-normalizer>=3
  - jinja2>=3.1
  - pip
  - pip:
      - -e .[book]
