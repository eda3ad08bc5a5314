package dev.graft.settings.bind;

import static java.util.Objects.requireNonNullElse;

import dev.graft.settings.shape.Bounds;
import dev.graft.settings.shape.Field;
import dev.graft.settings.shape.Scalars;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Flag;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Nothing;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Setting;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One walk of a record's shape over the layers. A part that cannot be bound is null, and the walk goes on. */
final class Binder {
    final Binding binding;
    final Report report = new Report();
    final List<Object> fingerprint = new ArrayList<>();

    private final Origin defaults;
    private final Chooser chooser = new Chooser(this);
    private final Map<String, Bound.Part> settled;
    private final Map<String, Bound.Part> parts = new HashMap<>();
    private boolean relative;

    /** Where in the record a part of the fingerprint lies, with the form of a collection there. */
    record At(String key, Object form) {}

    /** @param settled what the settled layers alone give */
    Binder(Binding binding, Map<String, Bound.Part> settled) {
        this.settled = settled;
        this.binding = binding;
        this.defaults = new Origin("default", 0, binding.directory());
    }

    Bound root(Shape.Group group) {
        List<Given> givens = new ArrayList<>();
        for (Mapping layer : binding.layers()) {
            givens.add(new Given(givens.size(), "", layer, layer.origin(), false));
        }
        Record value = group(group, new Place("", givens, Bounds.NONE, false, group.type()));
        return new Bound(
                report.isSound() ? value : null,
                report,
                fingerprint,
                chooser.made,
                chooser.origins,
                chooser.used,
                chooser.choices,
                relative,
                parts);
    }

    private @Nullable Object bind(Shape shape, Place place) {
        if (shape.choice() != null) {
            return chooser.bind(shape, place);
        } else if (shape instanceof Shape.Value value) {
            boolean unset = place.layers().isEmpty() && value.type() == boolean.class;
            report.explain(unset ? place.with(List.of(byDefault(place.key(), "false"))) : place);
            return value(value, place);
        } else if (shape instanceof Shape.Maybe maybe) {
            return maybe(maybe.content(), place);
        } else if (shape instanceof Shape.Many many) {
            return many(many, place);
        } else if (shape instanceof Shape.Table table) {
            return table(table, Items.pairs(place));
        }
        return group((Shape.Group) shape, place);
    }

    @Nullable
    Record group(Shape.Group group, Place place) {
        checkSections(place);
        Map<String, List<Given>> children = place.children(name -> {
            Field field = group.field(name);
            return field == null ? name : field.key();
        });
        List<@Nullable Object> values = new ArrayList<>();
        for (Field field : group.fields()) {
            List<Given> givens = requireNonNullElse(children.remove(field.key()), List.of());
            values.add(place.key().isEmpty() ? part(group, field, place, givens) : field(group, field, place, givens));
        }
        children.forEach((name, givens) -> givens.stream()
                .filter(given -> !place.key().isEmpty() || !binding.foreign().test(given.layer(), name))
                .forEach(given -> report.unknown(place, given, group.keys(), word -> group.field(word) != null)));
        fingerprint.add(new At(place.key(), ""));
        return values.contains(null)
                ? null
                : call(place, group.type(), "", () -> group.constructor().newInstance(values.toArray()));
    }

    /** Binds a component of the outermost record, unless it is known and no new layer speaks of it. */
    private @Nullable Object part(Shape.Group group, Field field, Place place, List<Given> givens) {
        Bound.Part known = settled.get(field.key());
        if (known != null && (givens.isEmpty() || givens.get(givens.size() - 1).layer() < binding.settled())) {
            fingerprint.addAll(known.fingerprint());
            report.explained(known.settings());
            return known.value();
        }
        int mark = fingerprint.size();
        int explained = report.settings().size();
        int asked = chooser.asked;
        Object value = field(group, field, place, givens);
        if (settled.isEmpty() && value != null && !relative && asked == chooser.asked && report.isSound()) {
            List<Setting> settings = report.settings().stream().skip(explained).toList();
            if (settings.stream().noneMatch(Setting::secret)) {
                parts.put(
                        field.key(),
                        new Bound.Part(value, List.copyOf(fingerprint.subList(mark, fingerprint.size())), settings));
            }
        }
        return value;
    }

    private @Nullable Object field(Shape.Group group, Field field, Place place, List<Given> said) {
        List<Given> givens = new ArrayList<>(said);
        String key = Keys.join(place.key(), field.key());
        String fallback = field.fallback();
        if (fallback != null) {
            givens.add(0, byDefault(key, fallback));
        }
        if (field.secret()) {
            report.secretKey(key);
            field.aliases().forEach(alias -> report.secretKey(Keys.join(place.key(), alias)));
            givens.forEach(given -> report.secretKey(given.key()));
        }
        boolean secret = place.secret() || field.secret();
        return bind(field.shape(), new Place(key, givens, field.bounds(), secret, group.type()));
    }

    private Given byDefault(String key, String text) {
        return new Given(Given.DEFAULT, key, new Scalar(text, defaults), defaults, false);
    }

    /** Runs a plugin's code, and reports what it throws at the place. */
    <T> @Nullable T call(Place place, Class<?> owner, String what, Callable<T> code) {
        try {
            return PluginCode.call(owner.getClassLoader(), code);
        } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
            List<Given> top = place.top();
            Origin origin = top.isEmpty() ? defaults : top.get(0).origin();
            String key = place.key().isEmpty() ? "" : "\"" + place.key() + "\": ";
            report.problem(key.isEmpty() ? origin.at(0) : origin, key + what + PluginCode.reason(e));
            return null;
        }
    }

    private @Nullable Object value(Shape.Value shape, Place place) {
        List<List<Given>> layers = place.layers();
        if (layers.isEmpty() && shape.type() != boolean.class) {
            chooser.lacks(place);
            return null;
        }
        Object value = false;
        for (int i = 0; i < layers.size(); i++) {
            List<Given> layer = layers.get(i);
            // An overridden value is checked too, so that taking the override away cannot fail.
            if (i == layers.size() - 1 || layer.get(0).layer() >= binding.settled()) {
                value = report.checkOnce(layer) ? scalar(shape, place, layer.get(0)) : null;
            }
        }
        if (value != null) {
            relative |= value instanceof Path && place.top().get(0).layer() == Given.DEFAULT;
            fingerprint.add(new At(place.key(), ""));
            fingerprint.add(value instanceof Pattern pattern ? pattern.pattern() : value);
        }
        return value;
    }

    private @Nullable Object scalar(Shape.Value shape, Place place, Given given) {
        if (given.node() instanceof Flag && shape.isBoolean()) {
            return true;
        }
        if (given.node() instanceof Scalar scalar) {
            try {
                return Scalars.convert(
                        scalar.text(),
                        shape.type(),
                        place.bounds(),
                        given.origin().directory());
            } catch (Scalars.Unfit e) {
                boolean secret = report.hides(place, given);
                report.problem(given.origin(), Report.quote(given) + " " + e.explain(scalar.text(), secret));
                return null;
            }
        }
        String found =
                given.node() instanceof Flag ? "has no value" : given.isSection() ? "has keys below it" : "is a list";
        String wanted = Scalars.describe(shape.type(), place.bounds());
        report.problem(given.origin(), Report.quote(place, given) + " must be " + wanted + ", but " + found);
        return null;
    }

    private @Nullable Object maybe(Shape content, Place place) {
        // An empty value says "none", except where it is a text of its own.
        boolean text = content instanceof Shape.Value value && value.type() == String.class;
        List<Given> top = place.top();
        if (top.isEmpty()) {
            return Optional.empty();
        }
        if (!text && top.size() == 1 && top.get(0).isEmpty()) {
            report.explain(place);
            return Optional.empty();
        }
        Object value = bind(content, text ? place : aboveEmpty(place));
        return value == null ? null : Optional.of(value);
    }

    /** Returns the place without the highest layer that says "none", and without those below it. */
    private static Place aboveEmpty(Place place) {
        List<Given> givens = new ArrayList<>();
        for (List<Given> layer : place.layers()) {
            if (layer.size() == 1 && layer.get(0).isEmpty()) {
                givens.clear();
            } else {
                givens.addAll(layer);
            }
        }
        return place.with(givens);
    }

    private @Nullable Object many(Shape.Many shape, Place place) {
        List<@Nullable Object> items = new ArrayList<>();
        List<List<Given>> layers = place.layers();
        boolean wasRelative = relative;
        boolean values = shape.item() instanceof Shape.Value;
        int mark = fingerprint.size();
        for (int i = 0; i < layers.size(); i++) {
            List<Given> layer = layers.get(i);
            if (i == layers.size() - 1 || (values && layer.get(0).layer() >= binding.settled())) {
                fingerprint.subList(mark, fingerprint.size()).clear();
                relative = wasRelative;
                items = items(shape.item(), place.with(layer));
            }
        }
        if (values) {
            report.explainList(place, shape.item());
        }
        fingerprint.add(new At(place.key(), items.size()));
        return collection(items, shape.unique());
    }

    private List<@Nullable Object> items(Shape shape, Place place) {
        List<@Nullable Object> items = new ArrayList<>();
        for (List<Given> givens : Items.of(place, shape, report)) {
            Place item = place.below(Integer.toString(items.size()), givens);
            if (givens.get(0).node() instanceof Nothing && !(shape instanceof Shape.Maybe)) {
                report.problem(givens.get(0).origin(), Report.quote(givens.get(0)) + " has an empty item");
                items.add(null);
            } else {
                items.add(shape instanceof Shape.Value value ? value(value, item) : bind(shape, item));
            }
        }
        return items;
    }

    static @Nullable Object collection(List<@Nullable Object> items, boolean unique) {
        if (items.contains(null)) {
            return null;
        }
        return unique ? Collections.unmodifiableSet(new LinkedHashSet<>(items)) : List.copyOf(items);
    }

    private @Nullable Object table(Shape.Table shape, Place place) {
        checkSections(place);
        Map<String, @Nullable Object> table = new LinkedHashMap<>();
        place.children(entry -> endOfKey(shape, entry), UnaryOperator.identity())
                .forEach((key, givens) -> {
                    Place entry = place.below(key, givens);
                    if (!entry.top().isEmpty()) {
                        table.put(key, bind(shape.value(), entry));
                    }
                });
        fingerprint.add(new At(place.key(), List.copyOf(table.keySet())));
        return table.containsValue(null) ? null : Collections.unmodifiableMap(table);
    }

    private int endOfKey(Shape.Table shape, Entry entry) {
        // Where the inner map is written as a section of single values, all of the name belongs to the outer one.
        boolean whole = shape.value().present() instanceof Shape.Table inner
                && inner.value().present() instanceof Shape.Value
                && entry.value() instanceof Mapping;
        return whole ? -1 : shape.endOfKey(entry.key(), binding.catalog());
    }

    /** Checks that each layer gives at most one section, and nothing else. */
    void checkSections(Place place) {
        for (List<Given> layer : place.layers()) {
            if (layer.size() > 1) {
                report.checkOneName(layer);
                report.checkOnce(layer.stream().filter(given -> !given.dotted()).toList());
            }
            for (Given given : layer) {
                if (!given.isSection()) {
                    report.problem(given.origin(), Report.quote(given) + " must be a section of keys");
                }
            }
        }
    }
}
