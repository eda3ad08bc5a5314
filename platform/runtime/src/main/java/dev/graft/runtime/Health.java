package dev.graft.runtime;

import dev.graft.store.journal.Verification;
import dev.graft.store.revision.Plugin;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;

/** What is wrong with the server, if anything is. */
public interface Health {
    /** A retired version that stays in memory, with the threads that it left running. */
    record Leak(String name, String version, List<String> threads) {}

    /** A version that has been swapped out, and the number of calls that still run on it. */
    record Draining(Plugin plugin, int calls) {}

    /** A bundle that another has installed, and why no revision can hold it. */
    record Unrecorded(Bundle bundle, String reason) {}

    /**
     * One smoke check, since the server's start.
     *
     * @param last when its last run ended
     * @param outcome {@code ok}, or why that run failed; empty if there was none
     */
    record Check(String name, @Nullable Instant last, String outcome) {}

    /** A part above the runtime that has a say in the server's health. Its methods must not wait. */
    interface Part {
        List<String> problems();

        default List<String> warnings() {
            return List.of();
        }

        /** Returns why the server should get no traffic yet; empty if it may. */
        default String whyNotReady() {
            return "";
        }
    }

    /** Gives a part its say, until the result is run. */
    Runnable add(Part part);

    /** Returns why a server that has started should get no traffic yet; empty if it may. */
    String whyNotReady();

    List<Check> checks();

    /** Returns all that keeps the server from running what its files and its revision say. It is degraded by each. */
    List<String> problems();

    /** Returns what is doubtful about the settings and the plugins, but not wrong. */
    List<String> warnings();

    /** With no server up, names the plugins that have not been started and may offer more than is known of them. */
    List<String> undescribed();

    List<Draining> draining();

    List<Unrecorded> unrecorded();

    /** Returns the leaks. If there may be any, it first runs the garbage collector to be sure. */
    List<Leak> leaks();

    /** Reads all that is stored, and reports what is damaged. */
    Verification.Report verify(boolean repair) throws IOException;
}
