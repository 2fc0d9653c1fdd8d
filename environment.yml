name: predprey
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - filelock
  - ipykernel
  - ipywidgets>=8
  - jupyterlab
  - matplotlib>=3.9
  - nbval>=0.11
  - numpy>=2
  - openpyxl
  - papermill>=2.6
  - psutil
  - python-flint>=0.8
  - pyyaml
  - scipy
  - sympy>=1.14
  - tqdm
  - pip
  - pip:
      - --editable .
