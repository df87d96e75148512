from scintatlas.config.text import read_yaml


def test_no_break_spaces_from_a_web_page_are_spaces(tmp_path):
    text = "grid:\n  resolution_deg: 0.5\n  bounds: [1, 2, 3, 4]\npercents:\n  - 1\n"
    (tmp_path / "config.yaml").write_text(text.replace(" ", "\xa0"), encoding="utf-8")
    data, _ = read_yaml(tmp_path / "config.yaml")
    assert data == {"grid": {"resolution_deg": 0.5, "bounds": [1, 2, 3, 4]}, "percents": [1]}
