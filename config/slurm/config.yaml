# A profile for Snakemake's Slurm executor. Needs: pip install '.[cluster]'
# Copy the folder to name your account and partition under default-resources (slurm_account, slurm_partition).
executor: slurm
jobs: 100
latency-wait: 60
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 5
