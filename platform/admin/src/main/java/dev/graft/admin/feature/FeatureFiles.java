package dev.graft.admin.feature;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.graft.admin.fetch.FetchedJar;
import dev.graft.admin.fetch.Fetcher;
import dev.graft.api.CommandException;
import dev.graft.runtime.MavenTools;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import dev.graft.settings.format.Format;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.SettingsException;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Jars;
import dev.graft.store.revision.PlainJars;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.framework.Constants;

/** Fetches what features name: bundles, default settings and other files. */
final class FeatureFiles {
    private static final Pattern OF_KARAF =
            Pattern.compile("(blueprint|spring|war|webbundle|kar|feature):.*|.*\\$\\{karaf\\..*", Pattern.DOTALL);

    private final Server server;
    private final Fetcher fetcher;
    private final VerbCall call;
    private final Map<List<String>, FetchedJar> jars = new HashMap<>();

    /** What a feature's {@code config} and {@code configfile} elements give. The other files go by their places. */
    record Configs(List<InputFile> settings, Map<Path, Path> others) {}

    FeatureFiles(Server server, Fetcher fetcher, VerbCall call) {
        this.server = server;
        this.fetcher = fetcher;
        this.call = call;
    }

    private Path file(Definition feature, String source) throws IOException {
        if (OF_KARAF.matcher(source).matches()) {
            throw new CommandException("the feature %s names %s, which only Karaf can provide"
                    .formatted(feature.name(), Fetcher.shown(source)));
        }
        try {
            return fetcher.file(source, call.directory().resolve(feature.file().base()));
        } catch (CommandException e) {
            boolean uploaded = !source.matches("(mvn|https?):.*")
                    && Path.of(feature.file().base()).startsWith(server.home().incoming());
            throw new CommandException("the feature " + feature.name() + " cannot be installed: "
                    + (uploaded
                            ? source + " is not on the server, and --url uploads only the features file"
                            : e.getMessage()));
        }
    }

    FetchedJar jar(Definition feature, Definition.BundleEntry bundle) throws IOException {
        List<String> key = List.of(feature.file().base(), bundle.source());
        if (!jars.containsKey(key)) {
            jars.put(
                    key,
                    bundle.source().startsWith("wrap:")
                            ? wrapped(feature, bundle.source())
                            : look(file(feature, bundle.source())));
        }
        return requireNonNull(jars.get(key));
    }

    private FetchedJar look(Path file) throws IOException {
        return FetchedJar.of(new MavenTools.Artifact("", file), server);
    }

    /** Reads {@code wrap:SOURCE$KEY=VALUE&...}. Without instructions it is a plain jar like any other. */
    private FetchedJar wrapped(Definition feature, String source) throws IOException {
        String[] parts = source.substring("wrap:".length()).split("\\$(?!\\{)", 2);
        FetchedJar plain = look(file(feature, parts[0]));
        Map<String, String> instructions = new LinkedHashMap<>();
        for (String instruction : parts.length > 1 ? parts[1].split("&", -1) : new String[0]) {
            String[] pair = instruction.split("=", 2);
            // bnd's own instructions and macros can read files and run programs.
            if (pair.length < 2
                    || !pair[0].strip().matches("\\w[\\w-]*|-(removeheaders|nouses|noee)")
                    || instruction.matches(".*(\\$|%24|%(?!\\p{XDigit}{2})).*")) {
                throw new CommandException("the feature %s has the wrap: instruction \"%s\", which is no HEADER=VALUE"
                        .formatted(feature.name(), instruction));
            }
            instructions.put(pair[0].strip(), URLDecoder.decode(pair[1], UTF_8));
        }
        String overwrite = instructions.remove("overwrite");
        if (Jars.isBundle(plain.headers())
                ? overwrite == null || overwrite.equalsIgnoreCase("keep")
                : instructions.isEmpty()) {
            return plain;
        } else if ("merge".equalsIgnoreCase(overwrite)) {
            plain.headers()
                    .forEach((name, value) -> instructions.putIfAbsent(
                            name.toString(), value.toString().replace("$", "")));
        }
        instructions.computeIfPresent(
                Constants.BUNDLE_VERSION,
                (name, version) -> PlainJars.version(version).toString());
        Path bundle = fetcher.temporary(plain.input().file().getFileName().toString());
        try (OutputStream out = Files.newOutputStream(bundle)) {
            server.tools()
                    .wrap(
                            plain.input().file(),
                            plain.plugin().name(),
                            plain.plugin().version().toString(),
                            instructions,
                            out);
        }
        return look(bundle);
    }

    /** Returns the folder that takes the place of Karaf's own. */
    private Path karafBase() {
        return server.home().data().resolve("features");
    }

    Configs configs(Definition feature) throws IOException {
        // A config adds to a configfile of the same PID, in whose text the last of a repeated key counts.
        Map<String, String> texts = new LinkedHashMap<>();
        Map<Path, Path> others = new LinkedHashMap<>();
        for (Definition.Config config : feature.configs()) {
            String path = config.belowBase();
            String name = path.replaceFirst("^etc/", "");
            Path place = karafBase().resolve(path).normalize();
            if (!place.startsWith(karafBase())
                    || place.equals(karafBase())
                    || path.contains("${")
                    || (!config.external() && Slot.of(name).isEmpty())) {
                throw new CommandException("the feature %s cannot have settings or a file at \"%s\""
                        .formatted(feature.name(), config.path()));
            } else if (!config.external()) {
                texts.merge(
                        config.content().startsWith("{") ? name + ".json" : name,
                        config.content() + "\n",
                        String::concat);
            } else if (!name.endsWith(".properties") && Slot.of(name).isPresent()) {
                texts.merge(name, text(file(feature, config.content())) + "\n", String::concat);
            } else {
                others.put(place, file(feature, config.content()));
            }
        }
        List<InputFile> settings = new ArrayList<>();
        for (Map.Entry<String, String> text : texts.entrySet()) {
            Path file = Files.writeString(
                    fetcher.temporary("defaults"),
                    text.getValue()
                            .replaceAll(
                                    "\\$\\{karaf\\.(base|home)}",
                                    Matcher.quoteReplacement(karafBase().toString()))
                            .replaceAll(
                                    "\\$\\{karaf\\.(etc|data|log)}",
                                    Matcher.quoteReplacement(karafBase().toString()) + "/$1"));
            Slot slot = Slot.of(text.getKey()).orElseThrow().ofFeature(feature.name());
            settings.add(InputFile.settings(file, text.getKey(), new Source(slot, text.getKey(), "", "")));
        }
        return new Configs(settings, others);
    }

    private static String text(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return Format.decode(
                    in.readNBytes(Format.MAX_BYTES + 1), new Origin(file.toString(), 0, file), new ArrayList<>());
        } catch (SettingsException e) {
            throw new CommandException(String.valueOf(e.getMessage()));
        }
    }
}
