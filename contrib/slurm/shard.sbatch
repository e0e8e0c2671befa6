#!/usr/bin/env bash
# One task of a job array, which proves one shard into RUN/shards:
#     sbatch --array=1-SHARDS shard.sbatch SHARDS DIR RUN [OPTIONS of surely batch]
#
# One problem runs on each two CPUs. Keep --mem above their number times surely's --memory, so that
# a problem that takes too much ends its own search and not the task.
#SBATCH --job-name=surely
#SBATCH --cpus-per-task=2
#SBATCH --mem=5G
#SBATCH --time=04:00:00
#SBATCH --requeue
set -euo pipefail

count=${1:?the number of shards} problems=${2:?the folder of problems} run=${3:?the folder of the run}
shift 3
shard=${SLURM_ARRAY_TASK_ID:?submit this script with --array}

jobs=(--jobs $(((${SLURM_CPUS_PER_TASK:-2} + 1) / 2)))
for argument in "$@"; do
    case $argument in -j* | --jobs | --jobs=*) jobs=() ;; esac
done

exec surely batch "$problems" --out "$run/shards/$shard-of-$count" --shard "$shard/$count" \
    ${jobs[@]+"${jobs[@]}"} "$@"
