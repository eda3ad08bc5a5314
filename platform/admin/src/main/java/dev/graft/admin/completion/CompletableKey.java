package dev.graft.admin.completion;

import dev.graft.settings.shape.Catalog;
import dev.graft.settings.shape.Field;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.shape.Translator;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Masking;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** One dotted key that a record takes, as completion sees it. */
record CompletableKey(String key, Field field, boolean secret) {
    /**
     * Lists a record's keys. Strategies may hold one another without end, so those of a strategy are opened only as far
     * as a key that has been typed leads.
     */
    static Stream<CompletableKey> all(Shape.Group group, Catalog catalog, String typed) {
        return group.fields().stream()
                .flatMap(field ->
                        new CompletableKey(field.key(), field, field.secret()).withInner(catalog, typed, true));
    }

    static Optional<CompletableKey> find(Shape.Group group, Catalog catalog, String key) {
        Field named = group.field(key);
        String normal = Keys.normal(named == null ? key.replaceFirst("\\.use$", "") : named.key());
        return all(group, catalog, key)
                .filter(option -> Keys.normal(option.key).equals(normal))
                .findFirst();
    }

    private Stream<CompletableKey> withInner(Catalog catalog, String typed, boolean open) {
        if (field.shape().present() instanceof Shape.Group group) {
            return below(key, group).flatMap(inner -> inner.withInner(catalog, typed, open));
        }
        Shape.Choice choice = field.shape().choice();
        if (choice == null || !(open || Keys.normal(typed).startsWith(Keys.normal(key) + "."))) {
            return Stream.of(this);
        }
        return Stream.concat(
                Stream.of(this),
                catalog.providers(choice.type()).stream()
                        .flatMap(strategy -> below(key + "." + strategy.name(), strategy.parameters()))
                        .flatMap(inner -> inner.withInner(catalog, typed, false)));
    }

    private Stream<CompletableKey> below(String parent, Shape.Group group) {
        return group.fields().stream()
                .map(inner -> new CompletableKey(parent + "." + inner.key(), inner, secret || inner.secret()));
    }

    /** Tells whether a value of this key is sure to be no secret, and to hold none. */
    boolean isHarmless() {
        return !secret
                && !Masking.namedSecret(key)
                && (item() instanceof Shape.Value || item() instanceof Shape.Choice);
    }

    /** Returns the values to choose from, each with its help; none if they are without number. */
    Map<String, String> values(Catalog catalog, Translator translator) {
        Map<String, String> values = new TreeMap<>();
        if (item() instanceof Shape.Choice choice) {
            catalog.providers(choice.type())
                    .forEach(strategy -> values.put(strategy.name(), translator.help(strategy)));
        } else if (field.shape().present() instanceof Shape.Value value && value.isBoolean()) {
            List.of("true", "false").forEach(truth -> values.put(truth, ""));
        } else if (item() instanceof Shape.Value value && value.type().isEnum()) {
            Arrays.stream(value.type().getEnumConstants())
                    .forEach(constant -> values.put(Keys.of(((Enum<?>) constant).name()), ""));
        }
        return values;
    }

    private Shape item() {
        return field.shape().present() instanceof Shape.Many many
                ? many.item()
                : field.shape().present();
    }
}
