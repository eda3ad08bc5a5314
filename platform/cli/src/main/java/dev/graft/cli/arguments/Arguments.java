package dev.graft.cli.arguments;

import dev.graft.launcher.Folders;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.shape.Scalars;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.ListIterator;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A command line, from which the client takes its own flags. The rest is the verb's. */
public final class Arguments {
    private final List<String> words;
    private final Map<String, String> taken = new HashMap<>();
    private final @Nullable Arguments outer;

    public Arguments(String[] words) {
        this(List.of(words), null);
    }

    private Arguments(List<String> words, @Nullable Arguments outer) {
        this.words = new ArrayList<>(words);
        this.outer = outer;
    }

    /** Returns a line within this one, as the shell runs it. The values taken from this one are its defaults. */
    public Arguments line(List<String> inner) {
        return new Arguments(inner, this);
    }

    public boolean isLine() {
        return outer != null;
    }

    public List<String> rest() {
        return words;
    }

    /** Takes a flag that has no value. */
    public boolean flag(String name) {
        return own().removeIf(name::equals);
    }

    /** Takes each {@code --name VALUE} and {@code --name=VALUE}. */
    public List<String> values(String name) throws ExitException {
        List<String> values = new ArrayList<>();
        for (ListIterator<String> own = own().listIterator(); own.hasNext(); ) {
            String word = own.next();
            if (word.startsWith(name + "=")) {
                own.remove();
                values.add(word.substring(name.length() + 1));
            } else if (word.equals(name)) {
                own.remove();
                if (!own.hasNext()) {
                    throw new ExitException(ExitException.USAGE, name + " needs a value");
                }
                values.add(own.next());
                own.remove();
            }
        }
        return values;
    }

    public Optional<String> value(String name) throws ExitException {
        List<String> values = values(name);
        if (values.size() > 1) {
            throw new ExitException(ExitException.USAGE, name + " is given twice");
        }
        if (!values.isEmpty()) {
            taken.put(name, values.get(0));
        }
        return Optional.ofNullable((values.isEmpty() && outer != null ? outer : this).taken.get(name));
    }

    /** Takes the profiles, as one text with commas. */
    public String profiles() throws ExitException {
        List<String> names = values("--profile").stream()
                .flatMap(value -> Scalars.split(value).stream())
                .toList();
        if (!names.stream().allMatch(Slot::isName)) {
            throw new ExitException(
                    ExitException.USAGE, "the name of a profile holds only letters, digits, dots, - and _");
        }
        return String.join(",", names);
    }

    public Folders folders() throws ExitException {
        Path install = Path.of(System.getProperty("graft.install", ""));
        Path home = folder("home", install);
        // The start script has already acted on this one.
        values("--graft-lib");
        Path lib = Path.of(System.getProperty("graft.lib", "lib")).toAbsolutePath();
        return new Folders(
                home,
                lib,
                folder("config", home.resolve("config")),
                folder("plugins", home.resolve("plugins")),
                folder("extras", (Files.isDirectory(home.resolve("extras")) ? home : install).resolve("extras")),
                folder("data", home.resolve("data")));
    }

    private Path folder(String name, Path otherwise) throws ExitException {
        Optional<String> moved = value("--graft-" + name)
                .or(() -> Optional.ofNullable(System.getenv("GRAFT_" + name.toUpperCase(Locale.ROOT))))
                .filter(path -> !path.isEmpty());
        return moved.map(Path::of).orElse(otherwise).toAbsolutePath().normalize();
    }

    private List<String> own() {
        return words.contains("--") ? words.subList(0, words.indexOf("--")) : words;
    }
}
