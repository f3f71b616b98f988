"""Private. Picks the supports that `oofsg preview` tries, and estimates what it cannot measure."""
