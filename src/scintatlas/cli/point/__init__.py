"""`scintatlas point`: one site's answer, its fades and its link budget."""
