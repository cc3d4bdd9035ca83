# For conda and Binder. A test keeps it in step with pyproject.toml.
name: mafilters
channels:
  - conda-forge
dependencies:
  - python=3.11 # Binder reads only this form, and starts from 3.10 otherwise
  - numpy>=1.24
  - scipy>=1.9.2
  - pandas>=2.2.1
  - matplotlib>=3.7
  - python-calamine>=0.6.1
  - charset-normalizer>=2
  - jinja2>=3.1
  - pip
  - pip:
      - -e .[book]
