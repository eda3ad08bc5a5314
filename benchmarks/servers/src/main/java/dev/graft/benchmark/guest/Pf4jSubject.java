package dev.graft.benchmark.guest;

import java.util.function.Supplier;
import org.pf4j.Extension;
import org.pf4j.ExtensionPoint;

/** The subject as a PF4J extension. PF4J has no settings, so it answers with its version alone. */
@Extension
public final class Pf4jSubject implements ExtensionPoint, Supplier<String> {
    @Override
    public String get() {
        return getClass().getPackage().getImplementationVersion();
    }
}
