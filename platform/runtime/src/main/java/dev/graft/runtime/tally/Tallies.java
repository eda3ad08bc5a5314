package dev.graft.runtime.tally;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/** The tally that new calls count in, for each command, schedule and servlet. Only the names of commands have no space. */
public final class Tallies {
    private final Map<String, Tally> current = new ConcurrentHashMap<>();

    public static String ofSchedule(String name) {
        return "schedule " + name;
    }

    public static String ofServlet(String path) {
        return "servlet " + path;
    }

    public Tally of(String name) {
        Tally known = current.get(name);
        return known != null ? known : current.computeIfAbsent(name, absent -> new Tally(absent, Rate.NONE));
    }

    public boolean hasCalls(String name) {
        Tally known = current.get(name);
        return known != null && known.rate().plus(known.before()).calls() > 0;
    }

    public void put(Tally tally) {
        Tally old = current.put(tally.name(), tally);
        if (old != null) {
            old.replaced(true);
        }
        tally.replaced(false);
    }

    /** Forgets the tallies of all else, which is gone. */
    public void keepOnly(Predicate<String> names) {
        for (Tally tally : List.copyOf(current.values())) {
            if (!names.test(tally.name())) {
                current.remove(tally.name());
                tally.replaced(true);
            }
        }
    }
}
