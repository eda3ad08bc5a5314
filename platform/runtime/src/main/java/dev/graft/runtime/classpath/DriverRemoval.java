package dev.graft.runtime.classpath;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Collections;
import java.util.concurrent.Callable;
import org.osgi.framework.BundleReference;

/**
 * Deregisters the drivers of one class loader. {@link DriverManager} lets only code do that which can load them, so
 * this class is defined once more, in a child of that loader.
 */
public final class DriverRemoval implements Callable<Boolean> {
    /** For that child, which calls it by reflection. */
    public DriverRemoval() {}

    static Callable<?> as(ClassLoader owner) throws IOException, ReflectiveOperationException {
        byte[] code;
        try (InputStream in = requireNonNull(DriverRemoval.class.getResourceAsStream("DriverRemoval.class"))) {
            code = in.readAllBytes();
        }
        return (Callable<?>) new Child(owner).define(code).getConstructor().newInstance();
    }

    private static final class Child extends ClassLoader {
        Child(ClassLoader parent) {
            super(parent);
        }

        Class<?> define(byte[] code) {
            return defineClass(null, code, 0, code.length);
        }

        /** The manager asks for every driver's class, and the owner must not borrow the others for that. */
        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            return ((BundleReference) getParent()).getBundle().loadClass(name);
        }
    }

    @Override
    public Boolean call() throws SQLException {
        for (Driver driver : Collections.list(DriverManager.getDrivers())) {
            if (getClass().getClassLoader().getParent().equals(driver.getClass().getClassLoader())) {
                DriverManager.deregisterDriver(driver);
            }
        }
        return true;
    }
}
