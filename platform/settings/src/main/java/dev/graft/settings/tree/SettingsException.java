package dev.graft.settings.tree;

import static java.util.stream.Collectors.joining;

import java.util.List;

/** Settings that cannot be used, with all that is wrong with them. */
public final class SettingsException extends RuntimeException {
    private final List<Problem> problems;

    public SettingsException(List<Problem> problems) {
        super(problems.stream().map(Problem::toString).collect(joining("\n")));
        this.problems = List.copyOf(problems);
    }

    public SettingsException(Origin origin, String message) {
        this(List.of(new Problem(origin, message)));
    }

    public List<Problem> problems() {
        return problems;
    }
}
