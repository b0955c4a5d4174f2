# Written by `make lock`; see the page on installing in the docs.
# conda env create -f environment.yml
name: yardlib
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.16
  - pip
  - pip:
      - babel==2.19.0
      - dbf==0.99.11
      - defusedxml==0.7.1
      - ipykernel==7.4.0
      - ipywidgets==8.1.9
      - jinja2==3.1.6
      - jupyterlab==4.7.0
      - latex2mathml==3.81.1
      - loky==3.7.0
      - lxml==6.2.1
      - markdown-it-py==4.4.0
      - matplotlib==3.11.2
      - mdit-py-plugins==0.8.0
      - numba==0.68.1
      - numpy==2.4.6 ; python_full_version < '3.12'
      - numpy==2.5.5 ; python_full_version >= '3.12'
      - openpyxl==3.1.5
      - pandas==3.1.2
      - papermill==2.7.0
      - platformdirs==4.16.0
      - psutil==7.2.2
      - pyarrow==26.0.1
      - pypandoc-binary==1.17
      - python-calamine==0.11.0
      - python-docx==1.2.0
      - rapidfuzz==4.0.1
      - scipy==1.17.1 ; python_full_version < '3.12'
      - scipy==1.18.1 ; python_full_version >= '3.12'
      - seaborn==0.13.2
      - simpy==4.1.2
      - statsmodels==0.15.0
      - tomli-w==1.2.0
      - tqdm==4.70.2
      - typst==0.15.2
      - voila==0.5.13
      - xlrd==2.0.2
      - xlsxwriter==3.3.6
      - -c constraints.txt
      - -e .[documents]
