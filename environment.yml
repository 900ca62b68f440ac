# The conda route: conda env create -f environment.yml
name: rpmlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - cycler>=0.12
  - ipykernel>=6.29
  - jupyterlab>=4.2
  - jupytext>=1.16
  - matplotlib>=3.9
  - nbformat>=5.10
  - nbval>=0.11
  - numpy>=2.0
  - papermill>=2.6
  - scipy>=1.14
  - threadpoolctl>=3.5
  - traitlets>=5.14
  - hypothesis>=6.100
  - mpmath>=1.3
  - mypy>=1.11
  - packaging>=24
  - pytest>=8.2
  - pytest-xdist>=3.6
  - pyyaml>=6.0
  - ruff>=0.8
  - pip:
      - -e .
