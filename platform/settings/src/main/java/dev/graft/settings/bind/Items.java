package dev.graft.settings.bind;

import dev.graft.settings.shape.Shape;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Flag;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Node.Sequence;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The ways to write a list: commas, lines, repeats, a sequence, a section of bare lines, or numbered keys. */
final class Items {
    private Items() {}

    /** Returns what is given for each item of a list, which the highest layer alone decides. */
    static List<List<Given>> of(Place place, Shape item, Report report) {
        List<Given> top = place.top();
        report.checkOneName(top);
        Map<String, List<Given>> children = place.with(top).children(UnaryOperator.identity());
        boolean numbered = !children.isEmpty()
                && top.stream().allMatch(Given::isSection)
                && children.keySet().stream().allMatch(Keys::isIndex)
                && children.values().stream().noneMatch(givens -> givens.get(0).node() instanceof Flag);
        if (numbered) {
            return children.keySet().stream()
                    .sorted(Comparator.comparingInt(Integer::parseInt))
                    .map(children::get)
                    .toList();
        }
        List<List<Given>> items = new ArrayList<>();
        for (Given given : top) {
            if (given.node() instanceof Sequence sequence) {
                sequence.items().forEach(node -> items.add(List.of(given.with(node))));
            } else if (!(given.node() instanceof Mapping section)) {
                given.split().forEach(part -> items.add(List.of(part)));
            } else if (item.present() instanceof Shape.Value) {
                section.entries()
                        .forEach(entry -> line(entry, given, report).ifPresent(line -> items.add(List.of(line))));
            } else if (given.dotted() && !items.isEmpty()) {
                // [server.tls] belongs to the [server] before it.
                int last = items.size() - 1;
                items.set(
                        last,
                        Stream.concat(items.get(last).stream(), Stream.of(given))
                                .toList());
            } else {
                items.add(List.of(given));
            }
        }
        return items;
    }

    private static Optional<Given> line(Entry entry, Given section, Report report) {
        String line = entry.value() instanceof Flag ? entry.key() : entry.line();
        if (line == null || section.dotted()) {
            report.problem(entry.origin(), Report.quote(section) + " is a list, so write one item on each line");
            return Optional.empty();
        }
        return Optional.of(section.with(new Scalar(line, entry.origin())));
    }

    /** Returns the place with each {@code a=1, b=2} turned into a section, as a flag or a default writes a map. */
    static Place pairs(Place place) {
        return place.with(place.givens().stream().map(Items::pairs).toList());
    }

    private static Given pairs(Given given) {
        List<Entry> entries = new ArrayList<>();
        for (Given part : given.split()) {
            if (!(part.node() instanceof Scalar pair) || pair.text().indexOf('=') < 1) {
                return given;
            }
            String[] halves = pair.text().split("=", 2);
            entries.add(new Entry(halves[0].strip(), new Scalar(halves[1].strip(), pair.origin(), pair.marks())));
        }
        return new Given(given.layer(), given.key(), new Mapping(entries, given.origin()), given.origin(), true);
    }
}
