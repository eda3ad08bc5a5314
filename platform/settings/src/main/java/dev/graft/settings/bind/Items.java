package dev.graft.settings.bind;

import dev.graft.settings.format.Format;
import dev.graft.settings.shape.Scalars;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Flag;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Node.Sequence;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** The ways to write a list: commas, lines, repeats, a sequence, a section of bare lines, or numbered keys. */
final class Items {
    private static final Pattern QUOTED = Pattern.compile("\"[^\"]*+\"|'[^']*+'");
    private static final Pattern THOUSANDS = Pattern.compile("\\d,0\\d");
    private static final Pattern BETWEEN_DIGITS = Pattern.compile("\\d,\\d");

    private Items() {}

    /** Returns what is given for each item of a list, which the highest layer alone decides. */
    static List<List<Given>> of(Place place, Shape item, Report report) {
        List<Given> top = place.top();
        report.checkOneName(top);
        if (isNumbered(top, item)) {
            return numbered(place.with(top), report);
        }
        List<List<Given>> items = new ArrayList<>();
        for (Given given : top) {
            if (given.node() instanceof Sequence sequence) {
                sequence.items().forEach(node -> items.add(List.of(given.with(node))));
            } else if (!(given.node() instanceof Mapping section)) {
                parts(given, item.present(), report).forEach(part -> items.add(List.of(part)));
            } else if (item.present() instanceof Shape.Value) {
                section.entries()
                        .forEach(entry -> line(entry, given, report).ifPresent(line -> items.add(List.of(line))));
            } else if (given.dotted() && !items.isEmpty()) {
                // [server.tls] belongs to the [server] before it.
                List<Given> last = items.remove(items.size() - 1);
                List<Given> grown = last.size() == 1 ? new ArrayList<>(last) : last;
                grown.add(given);
                items.add(grown);
            } else {
                items.add(List.of(given));
            }
        }
        return items;
    }

    private static boolean isNumbered(List<Given> top, Shape item) {
        boolean any = false;
        for (Given given : top) {
            if (!(given.node() instanceof Mapping section)
                    || !section.entries().stream().allMatch(entry -> isNumbered(entry, item))) {
                return false;
            }
            any |= !section.entries().isEmpty();
        }
        return any;
    }

    private static boolean isNumbered(Entry entry, Shape item) {
        if (!(item.present() instanceof Shape.Value)) {
            return Keys.isIndex(entry.key().split("\\.", 2)[0]);
        }
        // Lines such as 42, 10.0.0.1 and 10:30 are items themselves.
        String line = entry.line();
        return Keys.isIndex(entry.key())
                && !(entry.value() instanceof Flag)
                && (line == null || line.startsWith(entry.key() + "="));
    }

    private static List<List<Given>> numbered(Place place, Report report) {
        Map<String, List<Given>> children = place.children(index -> Integer.toString(Integer.parseInt(index)));
        int first = children.containsKey("0") ? 0 : 1;
        List<List<Given>> items = new ArrayList<>();
        for (int i = first; i < first + children.size(); i++) {
            List<Given> givens = children.get(Integer.toString(i));
            if (givens == null) {
                Given list = place.givens().get(0);
                report.problem(
                        list.origin(),
                        Report.quote(list) + " is a list, so give all its items, numbered from 0 or 1 without gaps");
                return List.of();
            }
            items.add(givens);
        }
        return items;
    }

    private static List<Given> parts(Given given, Shape item, Report report) {
        if (!(given.node() instanceof Scalar scalar) || given.has(Node.Mark.QUOTED)) {
            return List.of(given);
        }
        String text = scalar.text();
        if (holdsTooMany(given)) {
            report.problem(given.origin(), Report.quote(given) + " has more than 1,000,000 items");
            return List.of();
        }
        if (item instanceof Shape.Many || item instanceof Shape.Table) {
            // The commas belong to the inner collection.
            return text.lines()
                    .filter(line -> !line.isBlank())
                    .map(line -> given.with(new Scalar(line, given.origin(), scalar.marks())))
                    .toList();
        }
        if (item instanceof Shape.Value value
                && Scalars.isMeasured(value.type())
                && (THOUSANDS.matcher(text).find()
                        || (text.contains(", ") && BETWEEN_DIGITS.matcher(text).find()))) {
            report.problem(
                    given.origin(),
                    Report.quote(given) + " has a comma that may lie within a number;"
                            + " write decimals with a point, no thousands separator, and a space after each comma");
            return List.of();
        }
        List<Given> parts = given.split();
        if (parts.size() == 1 && text.startsWith("[") && text.endsWith("]") && given.layer() != Given.DEFAULT) {
            report.warn(
                    given.origin(),
                    Report.quote(given)
                            + " is read as one item; remove the brackets for a list, or put the item in quotes");
        }
        return parts;
    }

    private static boolean holdsTooMany(Given given) {
        return given.node() instanceof Scalar scalar
                && scalar.text().chars().filter(c -> c == ',' || c == '\n').count() >= Format.MAX_ITEMS;
    }

    private static Optional<Given> line(Entry entry, Given section, Report report) {
        String line = entry.value() instanceof Flag ? entry.key() : entry.line();
        if (line == null || section.dotted()) {
            report.problem(entry.origin(), Report.quote(section) + " is a list, so write one item on each line");
            return Optional.empty();
        }
        String text = QUOTED.matcher(line).matches() ? line.substring(1, line.length() - 1) : line;
        Set<Node.Mark> marks = entry.value() instanceof Scalar scalar ? scalar.marks() : Set.of();
        return Optional.of(section.with(new Scalar(text, entry.origin(), marks)));
    }

    /** Returns the place with each {@code a=1, b=2} turned into a section, as a flag or a default writes a map. */
    static Place pairs(Place place) {
        return place.with(place.givens().stream().map(Items::pairs).toList());
    }

    private static Given pairs(Given given) {
        if (holdsTooMany(given)) {
            return given;
        }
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
