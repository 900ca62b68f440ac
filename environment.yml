# The conda route: conda env create -f environment.yml
name: rpmlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - chemicals>=1.3
  - cycler>=0.12
  - filelock>=3.15
  - ipykernel>=6.29
  - ipython>=8.25
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - jupytext>=1.16
  - loky>=3.5
  - matplotlib>=3.9
  - nbformat>=5.10
  - nbval>=0.11
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - papermill>=2.6
  - pint>=0.24.4
  - psutil>=6.0
  - pyyaml>=6.0
  - scipy>=1.14
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - traitlets>=5.14
  - distributed>=2024.8
  - hypothesis>=6.100
  - mpmath>=1.3
  - mypy>=1.11
  - packaging>=24
  - pytest>=8.2
  - pytest-xdist>=3.6
  - ruff>=0.8
  - pip:
      - -e .
