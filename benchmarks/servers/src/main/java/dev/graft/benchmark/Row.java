package dev.graft.benchmark;

import static dev.graft.benchmark.Target.NONE;
import static dev.graft.benchmark.Target.ratio;
import static dev.graft.benchmark.Target.share;
import static dev.graft.benchmark.Target.zero;

import java.util.List;

/** A line of the report, and what Graft must reach in it. */
@SuppressWarnings("ImmutableEnumChecker") // A target is a pure function.
enum Row {
    START(Table.PEERS, "Restart until configured and callable, ms", ratio("Graft", "Karaf", 1 / 3.0)),
    MEMORY(Table.PEERS, "Resident memory when idle, MB", ratio("Graft", "Karaf", 0.6)),
    IDLE(Table.PEERS, "Share of a core when idle, %", Target.below("Graft", 0.5)),
    EDIT(Table.PEERS, "Settings file, until delivered, ms", ratio("Graft", "Karaf", 1 / 8.0)),
    SWAP(Table.PEERS, "Jar, until it answers, ms", ratio("Graft", "Karaf", 1 / 5.0)),
    GAP(Table.PEERS, "No service during a swap, ms", zero("Graft")),
    CLI(Table.PEERS, "One call from the command line, ms", ratio("Graft", "Karaf", 1 / 6.0)),

    UPDATE(
            Table.UPDATES,
            "One update, µs",
            new Target(
                    "Graft ÷ (2 × Felix + one sync) ≤ 1",
                    List.of("Graft", "Felix", "One sync"),
                    of -> of.get(0).median()
                            / (2 * of.get(1).median() + of.get(2).median()),
                    ratio -> ratio <= 1)),
    UPDATE_DATA(Table.UPDATES, "`data/` on disk, KB", ratio("After 10,000", "After 10", 1)),
    UPDATE_HEAP(Table.UPDATES, "Heap after a full collection, KB", ratio("After 10,000", "After 10", 1.01)),
    HTTP(Table.HTTP, "Calls a second", share("Graft", "Bare Jetty", 0.7)),
    HTTP_P99(Table.HTTP, "99th percentile, ms", NONE),
    HTTP_FAILED(Table.HTTP, "Failed calls", zero("Graft")),

    CHURN(Table.CHURN, "Calls a second", share("Changing", "Quiet", 0.7)),
    CHURN_P99(Table.CHURN, "99th percentile, ms", NONE),
    CHURN_FAILED(Table.CHURN, "Failed calls", zero("Changing")),
    CHURN_RATE(Table.CHURN, "Changes a second", NONE),

    SERVLET(Table.SERVLET, "Requests a second", share("Graft", "Felix", 0.95)),
    SERVLET_FAILED(Table.SERVLET, "Failed requests", zero("Graft")),

    SCALE_EDIT(Table.SCALE, "One edit, until live, ms", ratio("1,000", "10", 2)),
    SCALE_SWAP(Table.SCALE, "One swap, until live, ms", ratio("1,000", "10", 2)),
    SCALE_START(Table.SCALE, "Restart, ms", ratio("1,000", "100", 10)),
    SCALE_START_EACH(Table.SCALE, "Restart, ms for each further plugin", NONE),
    SCALE_MEMORY(Table.SCALE, "Resident memory, MB", ratio("1,000", "100", 10)),
    SCALE_MEMORY_EACH(Table.SCALE, "Resident memory, MB for each further plugin", NONE),
    SCALE_IDLE(Table.SCALE, "Share of a core when idle, %", Target.below("1,000", 0.5)),

    ONE_THREAD(Table.DISPATCH, "One thread, ns", NONE),
    TWO_THREADS(Table.DISPATCH, "Two threads, ns", NONE),
    ALLOCATED(Table.DISPATCH, "Allocated, bytes", NONE),

    SOAK_MEMORY(Table.SOAK, "Resident memory, MB", ratio("Fourth", "Second", 1.05)),
    SOAK_HEAP(Table.SOAK, "Heap after a full collection, MB", ratio("Fourth", "Second", 1.05)),
    SOAK_CALLS(Table.SOAK, "Calls a second", NONE),
    SOAK_RATE(Table.SOAK, "Changes a second", NONE),
    SOAK_FAILED(Table.SOAK, "Failed calls", zero("First", "Second", "Third", "Fourth"));

    enum Table {
        PEERS("Side by side"),
        UPDATES("A bundle's writes through Config Admin"),
        HTTP("`hello` over HTTP, 16 connections"),
        CHURN("`hello` under continuous changes"),
        SERVLET("A whiteboard servlet, 16 connections"),
        SCALE("By number of plugins"),
        DISPATCH("One call of `hello` in the server, by JMH"),
        SOAK("The soak, by quarter");

        final String title;

        Table(String title) {
            this.title = title;
        }
    }

    final Table table;
    final String title;
    final Target target;

    Row(Table table, String title, Target target) {
        this.table = table;
        this.title = title;
        this.target = target;
    }
}
