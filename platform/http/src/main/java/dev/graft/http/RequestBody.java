package dev.graft.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.access.Rights;
import dev.graft.runs.Runs;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Request;
import dev.graft.runtime.Server;
import dev.graft.settings.bind.CallFile;
import dev.graft.settings.flags.Flags;
import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.shape.Languages;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.SettingsException;
import dev.graft.settings.tree.Trees;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A call's JSON body: its options, and under keys that no option can have, what a command line brings. */
record RequestBody(JsonObject json) {

    private static final String ARGUMENTS = "graft-arguments";
    private static final String DIRECTORY = "graft-directory";
    private static final String SETTINGS = "graft-settings";
    private static final String SWEEP = "graft-sweep";
    private static final String SAVE = "graft-save";
    private static final String INPUT = "graft-input";
    private static final String CALL_START = "call start";
    private static final Set<String> RESERVED_KEYS = Set.of(ARGUMENTS, DIRECTORY, SETTINGS, SWEEP, SAVE, INPUT);

    static RequestBody of(byte[] bytes) {
        try {
            return new RequestBody(bytes.length == 0 ? new JsonObject(Map.of()) : Json.read(bytes));
        } catch (IOException e) {
            throw new CallFailure(CallFailure.Kind.USAGE, "the body cannot be read: " + e.getMessage());
        }
    }

    /**
     * The server's home stands in for the caller's folder if the body names none.
     *
     * @param warnings takes what is doubtful in the settings files
     */
    Request request(
            boolean verb,
            String name,
            List<String> profiles,
            Server server,
            Rights rights,
            Languages languages,
            List<Problem> warnings) {
        Path home = server.home().root();
        try {
            // The folder decides what a relative default names, so to choose it would be to set that option.
            Path directory = rights.role() == Rights.Role.CALLER ? home : home.resolve(json.text(DIRECTORY));
            List<Mapping> layers = new ArrayList<>();
            List<String> serversProfiles = new ArrayList<>(profiles);
            for (JsonObject file : json.objects(SETTINGS)) {
                Settings live = server.live().routes().settings();
                CallFile read = CallFile.read(
                        file.text("path"),
                        Base64.getDecoder().decode(file.text("base64")),
                        directory,
                        live.activeWith(profiles),
                        rights.role() == Rights.Role.ADMIN);
                layers.addAll(read.layers());
                warnings.addAll(read.warnings());
                // The server would refuse a profile that only this file knows.
                serversProfiles.removeIf(profile -> read.profiles().contains(profile)
                        && !live.knownProfiles().contains(profile));
            }
            Map<String, @Nullable Object> options = new LinkedHashMap<>(json.members());
            options.keySet().removeIf(RESERVED_KEYS::contains);
            if (!options.isEmpty()) {
                layers.add(Trees.mapping(options, new Origin("the body", 0, directory)));
            }
            List<String> arguments = json.texts(ARGUMENTS);
            if (verb && name.equals(CALL_START) && !arguments.isEmpty() && !arguments.equals(List.of("--help"))) {
                // The flags are the started command's, so the verb takes them all as plain words.
                arguments = Stream.concat(Stream.of("--"), Flags.passedOn(arguments).stream())
                        .toList();
            }
            if (verb && name.equals(CALL_START) && !profiles.isEmpty()) {
                throw CallFailure.misuse(
                        "call start takes --profile among the command's arguments, and not in the URL");
            }
            return new Request(
                    verb, name, serversProfiles, layers, arguments, directory, Optional.empty(), rights, languages);
        } catch (IllegalArgumentException | SettingsException e) {
            throw new CallFailure(CallFailure.Kind.USAGE, String.valueOf(e.getMessage()));
        }
    }

    Runs runs() {
        try {
            return new Runs(json.texts(SWEEP), json.flag(SAVE));
        } catch (IllegalArgumentException e) {
            throw CallFailure.misuse(String.valueOf(e.getMessage()));
        }
    }

    /** Tells whether the caller will send its standard input if it is asked to. */
    boolean offersInput() {
        return Boolean.TRUE.equals(json.members().get(INPUT));
    }

    /** Returns the standard input that came in the body. */
    InputStream input() {
        return new ByteArrayInputStream(
                json.members().get(INPUT) instanceof String text ? text.getBytes(UTF_8) : new byte[0]);
    }
}
