package dev.graft.settings.format;

import dev.graft.settings.tree.Document;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.SettingsException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The errors and warnings of one file, gathered while it is read. */
final class Findings {
    // A large file of the wrong kind has a fault on every line.
    private static final int MAX_REPORTED = 100;
    private static final int MAX_DOCUMENTS = 100;

    private final Origin file;
    private final List<Problem> warnings;
    private final List<Problem> errors = new ArrayList<>();
    private int items;
    private final boolean former;

    Findings(Origin file, List<Problem> warnings, boolean former) {
        this.former = former;
        this.file = file;
        this.warnings = warnings;
    }

    /** Tells whether the file is to be read as 1.0.0 did. */
    boolean isFormer() {
        return former;
    }

    Origin at(int line) {
        return file.at(line);
    }

    /** Counts one key or item against the limit. */
    void count(int line) {
        if (++items > Format.MAX_ITEMS) {
            throw fatal(
                    line,
                    "the file holds more than 1,000,000 keys and items; move bulk data to a file of its own and give its path");
        }
    }

    /** Counts one more document against the limit. Each is a layer, which costs as much as all keys below it. */
    void countDocument(int line, int before) {
        if (before == MAX_DOCUMENTS) {
            throw fatal(line, "the file holds more than " + MAX_DOCUMENTS + " documents; merge some");
        }
    }

    void warn(int line, String message) {
        if (warnings.size() < MAX_REPORTED) {
            warnings.add(new Problem(at(line), message));
        }
    }

    void error(int line, String message) {
        if (errors.size() == MAX_REPORTED) {
            throw fatal(line, "there are more problems from here on; mend those above first");
        }
        errors.add(new Problem(at(line), message));
    }

    /** Returns what to throw for an error that reading cannot go on from. */
    SettingsException fatal(int line, String message) {
        errors.add(new Problem(at(line), message));
        return new SettingsException(byLine(errors));
    }

    /** Ends the reading of a file with one or more documents. */
    Document conclude(List<Document.Part> parts) {
        if (!errors.isEmpty()) {
            throw new SettingsException(byLine(errors));
        }
        return new Document(parts, byLine(warnings));
    }

    private static List<Problem> byLine(List<Problem> problems) {
        return problems.stream()
                .sorted(Comparator.comparingInt(problem -> problem.origin().line()))
                .toList();
    }
}
