"""What a wrapper's own tests cannot ask: how Galaxy treats uploads, names and the report."""

import html
from typing import Any

from bioblend.util import FileStream

from .declared import Test
from .places import TEST_DATA
from .server import PATIENCE, Galaxy


class _History:
    def __init__(self, galaxy: Galaxy, name: str) -> None:
        self.client = galaxy.client()
        self.id = self.client.histories.create_history(name)["id"]

    def upload(self, file: str, name: str) -> dict[str, str]:
        """With no format given, so that Galaxy detects it."""
        target = {"destination": {"type": "hdas"}, "elements": [{"src": "files", "name": name, "ext": "auto"}]}
        with (TEST_DATA / file).open("rb") as content:
            payload = {"history_id": self.id, "targets": [target], "files_0|file_data": FileStream(file, content)}
            answer = self.client.make_post_request(f"{self.client.url}/tools/fetch", payload, files_attached=True)
        return self._finished(answer["outputs"][0])

    def run(self, tool: str, inputs: dict[str, Any]) -> dict[str, dict[str, str]]:
        outputs = self.client.tools.run_tool(self.id, tool, inputs)["outputs"]
        return {output["output_name"]: self._finished(output) for output in outputs}

    def shown(self, dataset: dict[str, str]) -> str:
        """What the eye icon shows."""
        url = f"{self.client.url}/datasets/{dataset['id']}/display?preview=true"
        return str(self.client.make_get_request(url).content.decode())

    def _finished(self, dataset: dict[str, str]) -> dict[str, str]:
        self.client.datasets.wait_for_dataset(dataset["id"], maxwait=PATIENCE, interval=2)
        return {"src": "hda", "id": dataset["id"]}


def _forms_offer_only_the_right_uploads(galaxy: Galaxy) -> None:
    history = _History(galaxy, "Detected formats")
    for file in ("family.graph", "reference.fmi", "donor.clones", "elements.fa"):
        history.upload(file, file.partition(".")[0] + ".dat")
    for tool, expected in (("fill", "family.dat"), ("anchor_match", "reference.dat"), ("cluster_clones", "donor.dat")):
        field = history.client.tools.build(f"junctura_{tool}", history_id=history.id)["inputs"][0]
        field = field["cases"][0]["inputs"][0] if field["type"] == "conditional" else field
        offered = [option["name"] for option in field["options"]["hda"]]
        assert offered == [expected], f"{tool} offers {offered}"


def _a_dataset_name_stays_text_up_to_the_report(galaxy: Galaxy) -> None:
    name = '../Zoë\'s "A" $HOME `id` $(id); #1'
    history = _History(galaxy, "Awkward names")
    reads = history.upload("mother_1.fq.gz", name)
    built = history.run("junctura_build_graph", {"samples_0|reads|layout": "single", "samples_0|reads|datasets": reads})
    cached = {"reference|source": "cached", "reference|genome": "short"}
    chosen = {"graph": built["graph"], "advanced|use_samples_0|use_sample": name}
    found = history.run("junctura_find_inversions", chosen | cached)
    vcf = history.client.datasets.download_dataset(found["vcf"]["id"]).decode()
    assert f"\tFORMAT\t{name}\nchr1\t17000\t" in vcf, vcf
    page = history.shown(history.run("junctura_report_calls", {"results": found["json"]})["report"])
    assert name in html.unescape(page), "the report does not name the sample"
    assert "<svg" in page, "Galaxy has removed the pictures of a tool that is on the allow-list"


TESTS: dict[str, Test] = {
    "history formats": _forms_offer_only_the_right_uploads,
    "history names": _a_dataset_name_stays_text_up_to_the_report,
}
