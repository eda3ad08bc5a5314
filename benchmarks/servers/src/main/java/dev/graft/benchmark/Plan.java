package dev.graft.benchmark;

import dev.graft.benchmark.report.Contender;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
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
            paramLabel = "PATH",
            description = "Graft's archive, or a folder that it was unpacked to. By default the checkout is built.")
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
        if (!Files.isRegularFile(archive) && !Files.exists(archive.resolve("bin/graft"))) {
            throw new ParameterException(line, archive + " is neither an archive nor a folder with bin/graft");
        }
        if (contenders.stream().allMatch(one -> measures.stream().noneMatch(offered(one)::contains))) {
            throw new ParameterException(line, "none of " + measures + " is measured on " + contenders);
        }
    }

    private static Set<Measure> offered(Contender contender) {
        return switch (contender) {
            case GRAFT -> EnumSet.allOf(Measure.class);
            case KARAF -> EnumSet.range(Measure.START, Measure.CLI);
            case FELIX -> EnumSet.range(Measure.START, Measure.SWAP);
            case FELIX_50 -> EnumSet.of(Measure.EDIT, Measure.SWAP);
            case PF4J -> EnumSet.of(Measure.SWAP);
            case JETTY -> EnumSet.of(Measure.HTTP);
        };
    }

    /** Tells whether any of the measures is to be taken on the server. */
    boolean wants(Contender contender, Measure... any) {
        return contenders.contains(contender)
                && Stream.of(any).filter(measures::contains).anyMatch(offered(contender)::contains);
    }

    int rounds(int usual) {
        return rounds.orElse(usual);
    }
}
