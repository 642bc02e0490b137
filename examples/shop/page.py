"""A shop's configurator as a page of its own. Each visitor gets a model of their own.

marimo run examples/shop/page.py
marimo run examples/shop/page.py -- --model other.xml --currency $
"""

import marimo

app = marimo.App(app_title="Configurator")


@app.cell
def _():
    import marimo as mo

    import decorum as dc
    from decorum.notebook import configurator

    options = mo.cli_args()
    model = dc.load(options.get("model", mo.notebook_dir() / "bicycle.uvl"))
    shop = configurator(model, currency=options.get("currency", "€"), edit_rules=False)
    page = mo.ui.anywidget(shop)
    page.style({"margin-top": "1.5rem", "--dc-list-height": "max(520px, 100vh - 360px)"})


if __name__ == "__main__":
    app.run()
