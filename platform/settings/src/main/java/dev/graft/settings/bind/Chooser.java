package dev.graft.settings.bind;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.graft.settings.shape.Catalog;
import dev.graft.settings.shape.Provider;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node.Flag;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Origin;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Binds a component whose type is an interface: finds the strategies by name, and makes the chosen ones. */
final class Chooser {
    private static final int DEEPEST = 32;
    private static final Shape NAME = new Shape.Choice(Object.class);

    final Map<List<Object>, Object> made = new HashMap<>();
    final IdentityHashMap<Object, Bound.Chosen> origins = new IdentityHashMap<>(4);
    final Set<Provider> used = new HashSet<>();
    final Set<Class<?>> choices = new HashSet<>();

    int asked;

    private final Binder binder;
    private boolean waiting;
    private int depth;

    Chooser(Binder binder) {
        this.binder = binder;
    }

    /** Reports a required value as missing, unless it belongs to a strategy that is not chosen. */
    void lacks(Place place) {
        if (!waiting) {
            binder.report.lacks(place);
        }
    }

    @Nullable
    Object bind(Shape shape, Place place) {
        Class<?> type = requireNonNull(shape.choice()).type();
        choices.add(type);
        asked++;
        binder.checkSections(
                place.with(place.givens().stream().filter(Given::isSection).toList()));
        Map<String, List<Given>> sections = place.children(Keys::normal);
        Place naming = place.with(names(place, sections));
        boolean several = shape.present() instanceof Shape.Many;
        if (several) {
            binder.report.explainList(naming, NAME);
        } else {
            binder.report.explain(naming);
        }

        List<@Nullable Object> chosen = new ArrayList<>();
        Set<String> taken = new HashSet<>();
        for (List<Given> item : several ? Items.of(naming, NAME, binder.report) : single(naming)) {
            if (several && item.stream().anyMatch(Given::isSection)) {
                chosen.add(inline(type, place.below(Integer.toString(chosen.size()), item)));
            } else {
                binder.report.checkOnce(item);
                chosen.add(choose(type, item.get(0), place, sections, taken));
            }
        }
        sections.keySet().removeAll(taken);
        sections.forEach((name, givens) -> checkWaiting(type, name, place, givens));

        if (shape.present() instanceof Shape.Many many) {
            binder.fingerprint.add(new Binder.At(
                    place.key(),
                    List.of(
                            chosen.size(),
                            shape instanceof Shape.Maybe && naming.top().isEmpty())));
            Object all = Binder.collection(chosen, many.unique());
            return all != null && shape instanceof Shape.Maybe
                    ? Optional.of(all).filter(any -> !naming.top().isEmpty())
                    : all;
        }
        if (shape instanceof Shape.Maybe) {
            return chosen.contains(null) ? null : chosen.stream().findFirst();
        }
        if (chosen.isEmpty()) {
            lacks(place);
            return null;
        }
        return chosen.get(0);
    }

    /** Takes the names out of the sections: the short form, the key {@code use}, and bare lines. */
    private static List<Given> names(Place place, Map<String, List<Given>> sections) {
        List<Given> names = new ArrayList<>(place.givens());
        names.removeIf(Given::isSection);
        List<Given> uses = requireNonNullElse(sections.remove(Shape.Choice.USE), List.of());
        names.addAll(uses);
        for (List<Given> givens : sections.values()) {
            for (Given bare : givens) {
                if (bare.node() instanceof Flag) {
                    Scalar name = new Scalar(bare.key().substring(bare.key().lastIndexOf('.') + 1), bare.origin());
                    names.add(new Given(bare.layer(), place.key(), name, bare.origin(), false));
                }
            }
            givens.removeIf(given -> given.node() instanceof Flag);
        }
        sections.values().removeIf(List::isEmpty);
        names.sort(Comparator.comparingInt(Given::layer)
                .thenComparingInt(name -> name.origin().line()));
        return names;
    }

    private static List<List<Given>> single(Place naming) {
        List<Given> top = naming.top();
        return top.isEmpty() || (top.size() == 1 && top.get(0).isEmpty()) ? List.of() : List.of(top);
    }

    /** Binds an item that brings its own parameters, which lets a list hold one strategy twice. */
    private @Nullable Object inline(Class<?> type, Place item) {
        Set<String> keys = item.children(Keys::normal).keySet();
        List<Given> givens = new ArrayList<>(item.givens());
        if (keys.size() == 1 && !keys.contains(Shape.Choice.USE)) {
            givens.add(givens.get(0)
                    .with(new Scalar(keys.iterator().next(), givens.get(0).origin())));
        }
        return bind(new Shape.Choice(type), item.with(givens));
    }

    private @Nullable Object choose(
            Class<?> type, Given name, Place place, Map<String, List<Given>> sections, Set<String> taken) {
        if (!(name.node() instanceof Scalar scalar)) {
            binder.report.problem(name.origin(), Report.quote(name) + " must be the name of one strategy");
            return null;
        }
        String normal = Keys.normal(scalar.text());
        taken.add(normal);
        Provider provider = find(type, scalar.text(), place, name.origin());
        if (provider == null) {
            return null;
        }
        int start = binder.fingerprint.size();
        Place below = place.below(provider.name(), sections.getOrDefault(normal, List.of()));
        Record parameters = parameters(provider, below, name.origin());
        if (parameters == null || waiting) {
            return null;
        }
        used.add(provider);
        if (provider.isDormant()) {
            return null;
        }
        binder.fingerprint.add(provider);
        List<Object> fingerprint = List.copyOf(binder.fingerprint.subList(start, binder.fingerprint.size()));
        Object strategy = binder.binding.earlier().get(fingerprint);
        // One that is released is asked for even so, since this record must hold it too.
        if (strategy == null || provider.releases()) {
            Object earlier = strategy;
            strategy = binder.call(
                    name.layer() == Given.DEFAULT && !below.top().isEmpty()
                            ? place.with(below.top())
                            : place.with(List.of(name)),
                    provider.parameters().type(),
                    provider.name() + " cannot be used: ",
                    () -> {
                        Object object = binder.binding
                                .maker()
                                .make(
                                        provider,
                                        parameters,
                                        provider.releases() ? identity(fingerprint, below) : fingerprint);
                        if (object == null) {
                            throw new IllegalArgumentException("it returned null");
                        }
                        return earlier != null ? earlier : provider.handTo(object, place.owner());
                    });
        }
        if (strategy != null) {
            made.put(fingerprint, strategy);
            origins.put(strategy, new Bound.Chosen(provider, parameters));
        }
        return strategy;
    }

    private static List<Object> identity(List<Object> fingerprint, Place place) {
        return fingerprint.stream()
                .map(part -> part instanceof Binder.At at
                        ? new Binder.At(at.key().substring(place.key().length()), at.form())
                        : part)
                .toList();
    }

    /** Checks the parameters of a strategy that is not chosen, without making it. */
    private void checkWaiting(Class<?> type, String name, Place place, List<Given> givens) {
        Given last = givens.get(givens.size() - 1);
        if (last.layer() < binder.binding.settled()) {
            return;
        }
        Provider provider = binder.binding.catalog().provider(type, name);
        if (provider == null) {
            List<String> known = new ArrayList<>(binder.binding.catalog().names(type));
            known.add(Shape.Choice.USE);
            binder.report.unknown(place, last, known, word -> Keys.normal(word).equals(Shape.Choice.USE));
            return;
        }
        binder.report.waits(last);
        boolean before = waiting;
        int mark = binder.fingerprint.size();
        waiting = true;
        parameters(provider, place.below(provider.name(), givens), last.origin());
        waiting = before;
        binder.fingerprint.subList(mark, binder.fingerprint.size()).clear();
    }

    private @Nullable Record parameters(Provider provider, Place place, Origin origin) {
        if (depth >= DEEPEST) {
            binder.report.problem(
                    origin, "strategies are nested more than " + DEEPEST + " deep; does one default to itself?");
            // Without this, a strategy that holds two of itself would branch at every level on the way back.
            depth = Integer.MAX_VALUE / 2;
            return null;
        }
        binder.binding.maker().beforeUse(provider);
        depth++;
        Record parameters = binder.group(provider.parameters(), place);
        depth--;
        return parameters;
    }

    private @Nullable Provider find(Class<?> type, String name, Place place, Origin origin) {
        Catalog catalog = binder.binding.catalog();
        Provider provider = catalog.provider(type, name);
        if (provider == null) {
            List<String> known = catalog.names(type);
            String hint = known.isEmpty() ? "; no plugin offers one" : Keys.hint(name, known);
            binder.report.problem(origin, "unknown strategy \"" + name + "\" for \"" + place.key() + "\"" + hint);
        }
        return provider;
    }
}
