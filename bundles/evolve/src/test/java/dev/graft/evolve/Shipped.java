package dev.graft.evolve;

import dev.graft.api.Name;
import dev.graft.evolve.api.Result;
import dev.graft.testkit.Harness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The plugin's services, found as the container finds them, so that no new strategy escapes its contract test. */
final class Shipped {
    private Shipped() {}

    static Harness harness(Object... more) {
        return Harness.of(Stream.concat(services().stream(), Stream.of(more)).toArray());
    }

    static Stream<String> names(Class<?> type) {
        return services().stream()
                .map(Object::getClass)
                .filter(service ->
                        service.getGenericInterfaces()[0].getTypeName().contains("<" + type.getName() + ","))
                .map(service -> service.getAnnotation(Name.class).value());
    }

    static Result result(Harness harness, String arguments) throws Exception {
        return (Result) harness.run("evolve", arguments.split(" ")).result();
    }

    private static List<Object> services() {
        try (Stream<Path> descriptors = Files.list(Path.of("target/classes/OSGI-INF"))) {
            List<Object> services = new ArrayList<>();
            for (Path descriptor : descriptors.sorted().toList()) {
                String name = descriptor.getFileName().toString().replace(".xml", "");
                services.add(Class.forName(name).getConstructor().newInstance());
            }
            return services;
        } catch (IOException | ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
