package dev.graft.admin.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.settings.format.Format;
import dev.graft.settings.layers.Flat;
import dev.graft.settings.layers.Source;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.SettingsException;
import dev.graft.store.disk.Sha256;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** A settings file with its content, which keeps its bytes unless an edit changes its text. */
final class SettingsFile {
    private final Source source;
    private final byte[] bytes;
    private final Path config;

    SettingsFile(Source source, byte[] bytes, Path config) {
        this.source = new Source(source.slot(), source.path(), Sha256.of(bytes), source.directory());
        this.bytes = bytes;
        this.config = config;
    }

    Source source() {
        return source;
    }

    byte[] bytes() {
        return bytes;
    }

    String text() {
        return Format.decode(bytes, source.origin(config), new ArrayList<>());
    }

    /** Returns its keys as they are written, with no reference expanded. */
    Map<String, Setting> keys() {
        return Flat.of(List.of(source.parse(bytes, config).root()), new ArrayList<>(), new ArrayList<>());
    }

    SettingsFile with(String text) {
        return text.equals(text()) ? this : new SettingsFile(source, text.getBytes(UTF_8), config);
    }

    /** Returns an INI file for the same place in the layers. */
    SettingsFile asIni(String text) {
        if (text.indexOf(0) >= 0 || source.parse(bytes, config).parts().size() > 1) {
            throw new SettingsException(
                    source.origin(config),
                    "a release must part the server's own keys from the others, and cannot in a file with several documents or ${KEY}; use profiles/ and ${ref:}");
        }
        String path = source.path().replaceFirst("\\." + Format.EXTENSIONS + "$", ".ini");
        return new SettingsFile(new Source(source.slot(), path, "", source.directory()), text.getBytes(UTF_8), config);
    }

    /** Replaces a word in the value of one key. The parser says which of its places in the text is that one. */
    Optional<SettingsFile> replacing(String key, String word, String replacement) {
        String text = text();
        Map<String, Object> others = values();
        Object old = others.remove(key);
        return asWord(word)
                .matcher(text)
                .results()
                .map(found -> with(text.substring(0, found.start()) + replacement + text.substring(found.end())))
                .filter(edited -> {
                    try {
                        Map<String, Object> values = edited.values();
                        boolean bareLine = key.endsWith("." + word) && !values.containsKey(key);
                        Object now = values.remove(
                                bareLine ? key.substring(0, key.length() - word.length()) + replacement : key);
                        return now != null && (bareLine || !now.equals(old)) && values.equals(others);
                    } catch (SettingsException wrongPlace) {
                        return false;
                    }
                })
                .findFirst();
    }

    /** Returns what finds a path where it is not a part of a longer one. */
    static Pattern asWord(String path) {
        return Pattern.compile("(?<![\\w./~-])" + Pattern.quote(path) + "(?![\\w./-])");
    }

    private Map<String, Object> values() {
        Map<String, Object> values = new HashMap<>();
        keys().forEach((key, setting) -> values.put(key, setting.value()));
        return values;
    }
}
