"""simulate → infer → score → draw → report, and analyze for each recording that a profile lists.

Options: --config profile=quick|paper|FILE.yaml out=DIR scenario=A,B method=A,B
"""

from phasebench.evaluation.workflow import folder
from phasebench.evaluation.workflow.jobs import COMMAND
from phasebench.evaluation.workflow.plan import RESULTS

plan, out = folder.from_config(config, workflow.is_main_process)


workdir: out


wildcard_constraints:
    scenario="[^/]+",
    method="[^/]+",
    data="[0-9a-f]+",
    key="[0-9a-f]+",
    batch="[0-9]+-[0-9]+",


onstart:
    folder.begin(plan)
    # Under a limit on the rate of jobs, Snakemake wakes once more every second for each job that has finished, which
    # takes half a core in a long run. Only a cluster needs that limit, and no option lifts it.
    if workflow.local_exec and getattr(workflow.scheduler, "job_rate_limiter", None):
        workflow.scheduler.job_rate_limiter = None


onsuccess:
    folder.tidy(plan)


rule report:
    input:
        plan.report_inputs,
    output:
        plan.stamp,
        RESULTS,
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        "{COMMAND} report {output[0]:q}"


rule simulate:
    output:
        "work/{scenario}/{data}/phases-{batch}.npz",
        "work/{scenario}/{data}/truth-{batch}.npz",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    shell:
        "{COMMAND} simulate {output[0]:q}"


rule infer:
    input:
        "work/{scenario}/{data}/phases-{batch}.npz",
    output:
        "work/{scenario}/{data}/{method}-{key}/estimates-{batch}.npz",
    threads: 1
    resources:
        mem_mb=3000,
        runtime=120,
    shell:
        "{COMMAND} infer {output:q}"


rule score:
    input:
        plan.score_inputs,
    output:
        "work/{scenario}/{data}/scores-{key}.npz",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        "{COMMAND} score {output:q}"


rule draw:
    input:
        plan.draw_inputs,
    output:
        "work/{scenario}/{data}/figures-{key}.json",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=15,
    shell:
        "{COMMAND} draw {output:q}"


include: "analysis/Snakefile"
