"""VTK kept warm: reads "MODEL<tab>PNG" lines, and answers each when the picture is written."""

import sys
from pathlib import Path

import vtk

READERS = {".stl": vtk.vtkSTLReader, ".obj": vtk.vtkOBJReader, ".ply": vtk.vtkPLYReader}


def main() -> None:
    renderer = vtk.vtkRenderer()
    window = vtk.vtkRenderWindow()
    window.SetOffScreenRendering(True)
    window.SetSize(512, 512)
    window.SetMultiSamples(4)
    window.AddRenderer(renderer)
    # One mapper for every file, so that its shaders are never built again.
    mapper = vtk.vtkPolyDataMapper()
    actor = vtk.vtkActor()
    actor.SetMapper(mapper)
    renderer.AddActor(actor)

    for line in sys.stdin:
        model, picture = line.rstrip("\n").split("\t")
        reader = READERS[Path(model).suffix.lower()]()
        reader.SetFileName(model)
        reader.Update()
        mapper.SetInputData(reader.GetOutput())
        camera = vtk.vtkCamera()
        camera.Azimuth(35)
        camera.Elevation(25)
        renderer.SetActiveCamera(camera)
        renderer.ResetCamera()
        window.Render()

        grab = vtk.vtkWindowToImageFilter()
        grab.SetInput(window)
        grab.ShouldRerenderOff()
        writer = vtk.vtkPNGWriter()
        writer.SetInputConnection(grab.GetOutputPort())
        writer.SetFileName(picture)
        writer.Write()
        print(flush=True)


if __name__ == "__main__":
    main()
