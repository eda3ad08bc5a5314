package dev.graft.settings.shape;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives help in one caller's language. It keeps what it has read, and so must not outlive that caller's request. */
public final class Translator {
    private final Languages languages;
    private final Function<Class<?>, Map<String, Supplier<Properties>>> files;
    private final Map<@Nullable ClassLoader, Properties> texts = new HashMap<>();

    /**
     * @param files gives the translations that come with a class, by what their names end in, in lower case: {@code
     *     _de_at}, or nothing for the base file
     */
    public Translator(Languages languages, Function<Class<?>, Map<String, Supplier<Properties>>> files) {
        this.languages = languages;
        this.files = files;
    }

    public String help(Field field) {
        return translate(field.help(), field.declaredBy());
    }

    public String help(Provider provider) {
        return translate(provider.help(), provider.implementation());
    }

    private String translate(String help, Class<?> owner) {
        return help.startsWith("%")
                ? texts.computeIfAbsent(owner.getClassLoader(), absent -> read(files.apply(owner)))
                        .getProperty(help.substring(1), help)
                : help;
    }

    private Properties read(Map<String, Supplier<Properties>> offered) {
        List<String> suffixes = new ArrayList<>();
        for (Language language : languages.ranked()) {
            language.suffixes().stream().filter(offered::containsKey).forEach(suffixes::add);
            // English seldom has a file of its own, and who prefers it must not get a second choice for that reason.
            if (!suffixes.isEmpty() || language.code().equals("en")) {
                break;
            }
        }
        suffixes.add("");
        Properties merged = new Properties();
        suffixes.forEach(
                suffix -> offered.getOrDefault(suffix, Properties::new).get().forEach(merged::putIfAbsent));
        return merged;
    }
}
