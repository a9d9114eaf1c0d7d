"""Software reliability growth: the Jelinski-Moranda model, five alternatives, and checks of their predictions."""
