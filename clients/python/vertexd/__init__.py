"""Client of the vertexd render service.

    client = vertexd.Client("http://localhost:8080")
    client.render("part.stl", width=256).save("part.png")
    client.render({"positions": points, "indices": faces}, edges="sharp")
"""

from ._client import Asset, Client
from ._errors import Error, ServerError, TransportError
from ._results import Inspection, Picture

__version__ = "0.1.0"
__all__ = ["Asset", "Client", "Error", "Inspection", "Picture", "ServerError", "TransportError"]
