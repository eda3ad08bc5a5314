package dev.graft.evolve.neuro;

/** What training does with a column of text. */
public enum TextColumns {
    /** Learns from categories, and skips identifiers and free text. */
    ENCODE,
    /** Skips all text, and learns from every column of numbers, as Graft 1.0.0 did. */
    SKIP
}
