package dev.graft.benchmark;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** What the command line asks for. */
@Command(name = "benchmarks/run", description = "Measures Graft beside its peers.", sortOptions = false)
final class Plan {
    enum Measure {
        UPDATE,
        START,
        MEMORY,
        IDLE,
        EDIT,
        SWAP,
        CLI,
        HTTP,
        CHURN,
        SERVLET,
        SCALE,
        SCALE_START,
        SCALE_CHANGE,
        DISPATCH,
        SOAK;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    /** A server, and the range of measures that it can take. */
    enum Contender {
        GRAFT("Graft", Measure.UPDATE, Measure.SOAK),
        KARAF("Karaf", Measure.START, Measure.CLI),
        FELIX("Felix", Measure.UPDATE, Measure.SWAP),
        FELIX_50("Felix, 50 ms", Measure.IDLE, Measure.SWAP),
        PF4J("PF4J", Measure.SWAP, Measure.SWAP),
        JETTY("Bare Jetty", Measure.HTTP, Measure.HTTP);

        final String title;
        private final Measure first;
        private final Measure last;

        Contender(String title, Measure first, Measure last) {
            this.title = title;
            this.first = first;
            this.last = last;
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    @Option(
            names = "--only",
            split = ",",
            paramLabel = "MEASURE",
            description = "Of ${COMPLETION-CANDIDATES}. By default all but soak.")
    Set<Measure> measures = EnumSet.complementOf(EnumSet.of(Measure.SOAK));

    @Option(names = "--servers", split = ",", paramLabel = "SERVER", description = "Of ${COMPLETION-CANDIDATES}.")
    Set<Contender> contenders = EnumSet.allOf(Contender.class);

    @Option(
            names = "--archive",
            paramLabel = "FILE",
            description = "Graft's archive. By default the checkout is built.")
    Path archive = Path.of("");

    @Option(names = "--rounds", paramLabel = "N", description = "How many rounds each median is taken of.")
    Optional<Integer> rounds = Optional.empty();

    @Option(names = "--warm-up", paramLabel = "SECONDS", description = "Of HTTP calls; ${DEFAULT-VALUE} by default.")
    int warmUp = 20;

    @Option(names = "--minutes", paramLabel = "N", description = "Of the soak; ${DEFAULT-VALUE} by default.")
    double minutes = 30;

    @Option(names = "--keep", description = "Keeps the servers' homes, and says where.")
    boolean keep;

    @Option(names = "--help", usageHelp = true, description = "Shows this.")
    boolean help;

    void check(CommandLine line) {
        if (rounds(1) < 1 || warmUp < 1 || !(minutes > 0)) {
            throw new ParameterException(line, "--rounds, --warm-up and --minutes must be above 0");
        }
        if (!Files.isRegularFile(archive)) {
            throw new ParameterException(line, "--archive: " + archive + " is not a file");
        }
        if (contenders.stream().noneMatch(one -> wants(one, Measure.values()))) {
            throw new ParameterException(line, "none of " + measures + " is measured on " + contenders);
        }
    }

    /** Tells whether any of the measures is to be taken on the server. */
    boolean wants(Contender contender, Measure... any) {
        return contenders.contains(contender)
                && Stream.of(any)
                        .filter(measures::contains)
                        .anyMatch(EnumSet.range(contender.first, contender.last)::contains);
    }

    int rounds(int usual) {
        return rounds.orElse(usual);
    }
}
