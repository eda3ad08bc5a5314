package dev.graft.evolve.neuro;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import dev.graft.api.CommandException;
import dev.graft.evolve.neuro.csv.Row;
import dev.graft.evolve.neuro.csv.Rows;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** Saves and loads a network, as CSV in which the first cell of a row says what the row holds. */
final class NetworkFile {
    private static final String MARK = "graft-network";

    /** Format 2 adds categories. A network without any is saved as format 1, which Graft 1.0.0 also reads. */
    private static final List<String> FORMATS = List.of("1", "2");

    private NetworkFile() {}

    static void write(Network network, Path path) {
        // Runs of a sweep may share the path, and a reader must never see half a network.
        Path draft = path.resolveSibling("." + UUID.randomUUID() + ".tmp");
        try {
            try (CsvWriter csv =
                    CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(draft)) {
                boolean categories = network.inputs().stream()
                        .anyMatch(input -> input.category().isPresent());
                csv.writeRecord(MARK, categories ? "2" : "1");
                csv.writeRecord("label", network.label());
                network.classes().forEach(name -> csv.writeRecord("class", name));
                network.inputs().forEach(input -> csv.writeRecord(cells(input)));
                csv.writeRecord("hidden", Integer.toString(network.hidden()));
                Arrays.stream(network.weights()).forEach(weight -> csv.writeRecord("weight", Double.toString(weight)));
            }
            Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException | UncheckedIOException e) {
            draft.toFile().delete();
            throw new CommandException("the network cannot be saved as " + path + ": " + e.getMessage(), e);
        }
    }

    private static List<String> cells(Input input) {
        String mean = Double.toString(input.mean());
        return input.category()
                .map(category -> List.of("category", input.column(), category, mean))
                .orElse(List.of("input", input.column(), mean, Double.toString(input.deviation())));
    }

    static Network read(Path path) {
        List<Row> rows = Rows.parse(path, Rows.text(path, new ArrayList<>()), ',');
        if (rows.isEmpty() || !rows.get(0).cell(0).equals(MARK)) {
            throw new CommandException(path + ", line 1: this is not a saved network, which begins with " + MARK);
        }
        if (!FORMATS.contains(rows.get(0).cell(1))) {
            throw new CommandException(
                    path + ", line 1: the network's format is unknown to this evolve-neuro; upgrade it");
        }
        Network network = new Network(
                of(rows, "label").map(row -> row.cell(1)).findFirst().orElse(""),
                Stream.concat(
                                of(rows, "input")
                                        .map(row -> new Input(
                                                row.cell(1),
                                                Optional.empty(),
                                                number(path, row, 2),
                                                number(path, row, 3))),
                                of(rows, "category")
                                        .map(row -> Input.ofCategory(row.cell(1), row.cell(2), number(path, row, 3))))
                        .toList(),
                of(rows, "class").map(row -> row.cell(1)).toList(),
                of(rows, "hidden")
                        .mapToInt(row -> (int) number(path, row, 1))
                        .findFirst()
                        .orElse(-1),
                of(rows, "weight").mapToDouble(row -> number(path, row, 1)).toArray());
        if (network.hidden() < 0
                || network.hidden() > network.weights().length
                || network.inputs().isEmpty()
                || network.classes().isEmpty()
                || network.weights().length != network.layout().genome().length()) {
            throw new CommandException(
                    path + " is damaged or cut short: its weights do not fit its inputs and classes");
        }
        return network;
    }

    private static Stream<Row> of(List<Row> rows, String kind) {
        return rows.stream().filter(row -> row.cell(0).equals(kind));
    }

    private static double number(Path path, Row row, int column) {
        try {
            return new BigDecimal(row.cell(column)).doubleValue();
        } catch (NumberFormatException e) {
            throw new CommandException(
                    path + ", line " + row.line() + ": \"" + row.cell(column) + "\" is not a number", e);
        }
    }
}
