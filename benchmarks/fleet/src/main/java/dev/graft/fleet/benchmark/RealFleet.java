package dev.graft.fleet.benchmark;

import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import dev.graft.testkit.RealGraft;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Three server processes of the unpacked archive. */
final class RealFleet implements Fleet {
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final Map<Path, RealGraft> servers = new LinkedHashMap<>();
    private final Path install;
    private final Path first;

    RealFleet(Path archive, Path folder, String settings) throws IOException, InterruptedException {
        install = Files.createDirectories(folder.resolve("install"));
        first = folder.resolve("a");
        new ProcessBuilder("tar", "-xzf", archive.toString(), "--strip-components=1", "-C", install.toString())
                .inheritIO()
                .start()
                .waitFor();
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
        for (String name : List.of("a", "b", "c")) {
            Path home = folder.resolve(name);
            Files.writeString(
                    Files.createDirectories(home.resolve("config")).resolve("fleet.ini"),
                    settings + "member = " + name);
            servers.put(home, RealGraft.start(install, home));
            post(home, "verbs/plugin/install", install.resolve("extras/fleet"));
            for (int i = 0; !post(home, "verbs/fleet/status").object("result").flag("connected"); i++) {
                if (i == 600) {
                    throw new IOException(name + " has not joined");
                }
                Thread.sleep(100);
            }
        }
    }

    @Override
    public long rollOut(int round) throws IOException, InterruptedException {
        Path files = Files.createDirectories(install.resolveSibling("round" + round));
        Path jar = Files.copy(install.resolve("plugins/hello.jar"), files.resolve("hello.jar"));
        try (FileSystem zip = FileSystems.newFileSystem(jar)) {
            Files.writeString(zip.getPath("round.txt"), "round " + round);
        }
        Path ini = Files.writeString(files.resolve("hello.ini"), "greeting = Round " + round);
        long start = System.nanoTime();
        post(first, "verbs/fleet/apply", jar, ini);
        long took = System.nanoTime() - start;
        for (Path home : servers.keySet()) {
            if (!post(home, "commands/hello").text("output").startsWith("Round " + round + ",")) {
                throw new IOException(home + " does not run the change");
            }
        }
        return took;
    }

    private JsonObject post(Path home, String route, Path... arguments) throws IOException, InterruptedException {
        String url = Files.readString(home.resolve("data/address")).strip();
        HttpResponse<byte[]> response = http.send(
                HttpRequest.newBuilder(URI.create(url + "/api/v1/" + route))
                        .header("Authorization", "Bearer " + Files.readString(home.resolve("data/token")))
                        .POST(HttpRequest.BodyPublishers.ofString(Json.write(Map.of("graft-arguments", arguments))))
                        .build(),
                HttpResponse.BodyHandlers.ofByteArray());
        JsonObject answer = Json.read(response.body());
        if (response.statusCode() != 200) {
            throw new IOException(route + ": " + answer.text("detail"));
        }
        return answer;
    }

    @Override
    public void close() {
        servers.values().forEach(RealGraft::close);
    }
}
