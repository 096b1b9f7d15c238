# Python and the libraries that decide the notebooks' outputs are pinned, as in
# requirements.txt. `make conda` checks that this environment reproduces those outputs.
name: lofnb
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - matplotlib-base==3.11.2
  - mpmath==1.3.0
  - numpy==2.4.6
  - scipy==1.17.1
  - sympy==1.14.0
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - openpyxl>=3.1,<4
  - pandas>=2.2
  - tqdm>=4.66
  - cvxpy>=1.6
  - markdown-it-py>=3
  - nbclient>=0.10
  - nbval>=0.11
  - pytest>=8
  - pytest-xdist>=3.6
  - pyyaml>=6
  - pip
  - pip:
      - faraway==0.0.6
      - -e .
