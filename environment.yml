name: predprey
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - contourpy>=1.2.1
  - filelock>=3.12
  - ipykernel>=6.29
  - ipython>=8.20
  - ipywidgets>=8.1
  - jupyter_client>=8.6
  - jupyterlab>=4.1
  - matplotlib>=3.9
  - mpmath>=1.3
  - nbclient>=0.10
  - nbformat>=5.10.4
  - numpy>=2
  - openpyxl>=3.1.2
  - papermill>=2.6
  - psutil>=6
  - python-flint>=0.8
  - pyyaml>=6.0.1
  - scipy>=1.17
  - sympy>=1.14
  - tqdm>=4.66
  - nbval>=0.11
  - pip
  - pip:
      - --editable .
