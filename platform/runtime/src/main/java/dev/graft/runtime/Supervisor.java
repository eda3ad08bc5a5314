package dev.graft.runtime;

import java.util.List;

/** Runs the server's own threads, and knows which parts cannot go on. */
public interface Supervisor {
    /** One round of a lasting thread's work. */
    @FunctionalInterface
    interface Round {
        /** Tells whether there is to be another. */
        boolean run() throws Exception;
    }

    /** Repeats a round on a thread that nothing ends. The part counts as failed while round after round throws. */
    void repeat(String part, Round round);

    /** Runs work on a new thread, which inherits nothing from this one and so pins no plugin. */
    void spawn(String name, Runnable work);

    /** Describes the parts that cannot go on. While there is one, {@code /healthz} fails. */
    List<String> failures();

    /** Returns once the heap has room for ordinary work. It takes no memory to wait. */
    void awaitMemory();
}
