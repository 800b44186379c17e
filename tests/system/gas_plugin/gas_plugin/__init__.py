"""An example of a third party's job: hydrogen sulphide in the pump room."""
