package dev.graft.benchmark;

import dev.graft.benchmark.Plan.Contender;
import dev.graft.benchmark.server.Felix;
import dev.graft.benchmark.server.Graft;
import dev.graft.benchmark.server.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What a bundle's writes through Config Admin cost, and what they leave behind. */
record Updates(Plan plan, Report report) {
    private static final int EACH_ROUND = 2000;

    void ofGraft(Path home) throws Exception {
        try (Graft graft = new Graft(plan.archive, home)) {
            graft.startWithUpdater();
            graft.update(5);
            // What a server does once in its first seconds is no part of the writes.
            Rounds.settle();
            note("After 10", graft.update(5), home);
            note("After 10,000", graft.update(9990), home);
            time(graft, Contender.GRAFT).forEach(round -> report.add(Row.UPDATE, "One sync", round.syncMicros()));
            note("After 100,000", graft.update(80_000), home);
        }
    }

    void ofFelix(Path home) throws Exception {
        try (Felix felix = new Felix(home, Felix.DEFAULT_POLL)) {
            felix.startWithUpdater();
            felix.update(10_000);
            time(felix, Contender.FELIX);
        }
    }

    private List<Server.Updated> time(Server server, Contender contender) throws Exception {
        List<Server.Updated> rounds = new ArrayList<>();
        for (int i = 0; i < plan.rounds(5); i++) {
            rounds.add(server.update(EACH_ROUND));
            report.add(Row.UPDATE, contender.title, rounds.get(i).micros());
        }
        return rounds;
    }

    private void note(String column, Server.Updated updated, Path home) throws IOException {
        report.add(Row.UPDATE_HEAP, column, updated.heapKilobytes());
        try (Stream<Path> files = Files.walk(home.resolve("data"))) {
            long block = Files.getFileStore(home).getBlockSize();
            report.add(
                    Row.UPDATE_DATA,
                    column,
                    files.mapToLong(file -> (file.toFile().length() + block - 1) / block * block)
                                    .sum()
                            / 1024.0);
        }
    }
}
