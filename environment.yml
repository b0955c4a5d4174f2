# conda env create -f environment.yml
name: yardlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - ipykernel==7.4.0
      - ipywidgets==8.1.9
      - jinja2==3.1.6
      - joblib==1.6.0
      - jupyterlab==4.7.0
      - latex2mathml==3.81.1
      - markdown-it-py==4.4.0
      - matplotlib==3.11.2
      - mdit-py-plugins==0.8.0
      - numpy==2.4.6
      - pandas==3.1.2
      - papermill==2.7.0
      - psutil==7.2.2
      - pyarrow==26.0.1
      - python-calamine==0.11.0
      - scipy==1.17.1
      - seaborn==0.13.2
      - simpy==4.1.2
      - statsmodels==0.15.0
      - tomli-w==1.2.0
      - tqdm==4.70.2
      - -e .
