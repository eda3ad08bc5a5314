package dev.graft.benchmark.report;

import java.util.Locale;

/** A column of the comparison. */
public enum Contender {
    GRAFT("Graft"),
    KARAF("Karaf"),
    FELIX("Felix"),
    FELIX_50("Felix, 50 ms"),
    PF4J("PF4J"),
    JETTY("Bare Jetty");

    private final String title;

    Contender(String title) {
        this.title = title;
    }

    String title() {
        return title;
    }

    /** Returns the name on the command line. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
