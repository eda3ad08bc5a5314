package dev.graft.store.revision;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.List;

/** A change that did not go live. It holds only text, since a plugin's exception would pin the plugin. */
public final class Rejection extends RuntimeException {
    private final List<Fault> faults;

    public Rejection(List<Fault> faults) {
        super(faults.stream().map(Fault::text).distinct().collect(joining("\n")), null, false, false);
        this.faults = List.copyOf(faults);
    }

    public Rejection(Fault fault) {
        this(List.of(fault));
    }

    public List<Fault> faults() {
        return faults;
    }

    public String reason() {
        return requireNonNull(getMessage());
    }

    /** Returns the whole message: what was rejected, what runs now, and why. */
    public String describe(String subject, long liveRevision) {
        return subject + " was rejected; revision " + liveRevision + " is still live\n"
                + reason().indent(2).stripTrailing();
    }
}
