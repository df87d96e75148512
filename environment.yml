# conda env create --file environment.yml gives the packages that `make atlas` installs.
name: scintatlas
channels: [conda-forge, nodefaults]
dependencies:
  - python>=3.11,<3.14  # those for which the pinned packages have wheels
  - pip
  - pip:
      - --constraint constraints.txt
      - basemap-data>=2.0
      - cf-xarray>=0.10
      - cftime>=1.6.4
      - charset-normalizer>=3
      - contourpy>=1.3
      - dask[array]>=2025.1
      - h5py>=3.12.1
      - isal>=1.7
      - itur==0.4.0
      - jinja2>=3.1
      - matplotlib>=3.9
      - netcdf4>=1.7.2
      - numpy>=2.1
      - openpyxl>=3.1.3
      - pandas>=2.2.3
      - pillow>=10.1
      - platformdirs>=4.3
      - psutil>=5.9.4
      - pyarrow>=18
      - pydantic>=2.10
      - pyogrio>=0.11
      - pyproj>=3.7
      - pyyaml>=6.0.2
      - rasterio>=1.4
      - requests>=2.32.2
      - scipy>=1.14
      - sgp4>=2.23
      - shapely>=2.1
      - snakemake>=9.14,<10
      - snakemake-interface-logger-plugins>=2.0
      - xarray>=2025.1.1
      - --editable .
