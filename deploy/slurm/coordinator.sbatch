#!/usr/bin/env bash
# sbatch deploy/slurm/coordinator.sbatch problem.json --checkpoint job --interface ib0
# Submit it from the top of the repository. If it is cut off, submit it again and it resumes.
#SBATCH --job-name=latdist
#SBATCH --cpus-per-task=1
#SBATCH --mem=2G
#SBATCH --time=2-00:00:00
#SBATCH --requeue
exec python deploy/slurm/count.py "$@"
