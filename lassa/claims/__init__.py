"""The paper file, the verdict, and one small checker for each kind of claim."""
