"""What a notebook is given to show for an explorer, and keeps when it is saved."""

from base64 import b64encode
from typing import Any

from ldwidgets._framework.picture import Picture


def with_picture(bundle: dict[str, Any], picture: Picture) -> tuple[dict[str, Any], dict[str, Any]]:
    """The data and the metadata of a widget's output, with a picture to show without a kernel.

    `web/stored.js` knows the output by its "ldwidgets" metadata. The rest of the metadata is
    anywidget's, which Colab needs in order to load its scripts.
    """
    _, metadata = picture._repr_mimebundle_()
    png = b64encode(picture.value).decode("ascii")
    return bundle | {"image/png": png}, metadata | {"ldwidgets": {}}
