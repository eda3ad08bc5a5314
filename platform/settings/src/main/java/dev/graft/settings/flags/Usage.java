package dev.graft.settings.flags;

import dev.graft.settings.shape.Catalog;
import dev.graft.settings.shape.Field;
import dev.graft.settings.shape.Provider;
import dev.graft.settings.shape.Scalars;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.shape.Translator;
import dev.graft.settings.tree.Masking;
import dev.graft.settings.tree.Passwords;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Writes a command's help from its record. */
public final class Usage {
    private final CommandSpec spec = CommandSpec.create();
    private final Catalog catalog;
    private final Translator translator;

    private Usage(Catalog catalog, Translator translator) {
        this.translator = translator;
        this.catalog = catalog;
    }

    public static String of(String invocation, String help, Shape.Group group, Catalog catalog, Translator translator) {
        Usage usage = new Usage(catalog, translator);
        CommandSpec spec = usage.spec.name(invocation).interpolateVariables(false);
        spec.usageMessage()
                .sortOptions(false)
                .abbreviateSynopsis(true)
                .width(100)
                .longOptionsMaxWidth(36);
        if (!help.isEmpty()) {
            spec.usageMessage().description(help.replace("%", "%%"));
        }
        for (Field field : group.fields()) {
            if (field.positional()) {
                boolean list = field.shape().present() instanceof Shape.Many;
                spec.addPositional(PositionalParamSpec.builder()
                        .index(Integer.toString(spec.positionalParameters().size()))
                        .arity(list ? "0..*" : field.required() ? "1" : "0..1")
                        .required(field.required())
                        .type(list ? List.class : String.class)
                        .paramLabel(field.key().toUpperCase(Locale.ROOT))
                        .description(usage.describe(field, field.key(), field.secret()))
                        .build());
            }
            usage.add(field, field.key(), true, false);
        }
        return new CommandLine(spec).setSeparator(" ").getUsageMessage(CommandLine.Help.Ansi.OFF);
    }

    private void add(Field field, String key, boolean withStrategies, boolean withinSecret) {
        boolean secret = withinSecret || field.secret();
        Shape shape = field.shape().present();
        if (shape instanceof Shape.Group group) {
            group.fields().forEach(inner -> add(inner, key + "." + inner.key(), withStrategies, secret));
            return;
        }
        boolean top = key.equals(field.key());
        if (!(top && field.positional())) {
            Stream<String> letters = field.aliases().stream().filter(alias -> top && alias.length() == 1);
            String[] names = Stream.concat(letters.map(alias -> "-" + alias), Stream.of("--" + key))
                    .toArray(String[]::new);
            spec.addOption(OptionSpec.builder(names)
                    .type(shape instanceof Shape.Value value && value.isBoolean() ? boolean.class : String.class)
                    .paramLabel(label(shape))
                    .description(describe(field, key, secret))
                    .build());
        }
        Shape.Choice choice = shape.choice();
        if (choice != null && withStrategies) {
            for (Provider provider : catalog.providers(choice.type())) {
                provider.parameters()
                        .fields()
                        .forEach(inner -> add(inner, key + "." + provider.name() + "." + inner.key(), false, secret));
            }
        }
    }

    private static String label(Shape shape) {
        if (shape instanceof Shape.Many many) {
            return label(many.item()) + ",...";
        }
        return shape instanceof Shape.Table ? "KEY=VALUE" : shape instanceof Shape.Choice ? "NAME" : "VALUE";
    }

    private String describe(Field field, String key, boolean secret) {
        List<String> notes = new ArrayList<>();
        Shape.Choice choice = field.shape().choice();
        if (choice != null) {
            notes.add("strategies: " + String.join(", ", catalog.names(choice.type())));
        } else if (field.shape().present() instanceof Shape.Value value
                && !value.isBoolean()
                && value.type() != String.class) {
            notes.add(Scalars.describe(value.type(), field.bounds()));
        }
        if (field.required()) {
            notes.add("required");
        } else if (field.fallback() != null) {
            notes.add("default: "
                    + (secret || Masking.namedSecret(key) ? Masking.MASK : Passwords.mask(field.fallback())));
        }
        String text = translator.help(field) + (notes.isEmpty() ? "" : " (" + String.join("; ", notes) + ")");
        return text.strip();
    }
}
