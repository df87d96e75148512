usage:
  mandatory-flags:
    desc: None, but the scintatlas package must be installed beside Snakemake, as environment.yml does it.
    flags: ""
  software-stack-deployment:
    conda: true       # the jobs run in the environment that Snakemake runs in
    singularity: false
    singularity+conda: false
  report: true
