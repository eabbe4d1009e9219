"""Home Assistant core, headless, on a thread of its own."""

import asyncio
import logging
import threading
from types import MappingProxyType

from homeassistant import auth, bootstrap, config_entries, core, loader
from homeassistant.helpers import area_registry, device_registry, entity_registry
from homeassistant.setup import async_setup_component
from programs import eventually, free_port

# Warnings about Home Assistant's own code, which no payload can avoid.
ABOUT_ITSELF = [
    "async_forward_entry_setups",  # 2025.4, whenever discovery loads two platforms at once
    "MediaPlayerState.STANDBY was used from universal",  # 2026.2
    "Updating state for",  # "... took 0.5 seconds", on a busy machine
    "No ACK from MQTT server in",  # likewise, while it works through the retained messages of its own subscriptions
]


class HomeAssistant(logging.Handler):
    """Keeps its registries in the site's folder, so that a second instance is a restart of the first."""

    def __init__(self, site):
        super().__init__(logging.WARNING)
        self.complaints = []
        self.loop = asyncio.new_event_loop()
        self.thread = threading.Thread(target=self.loop.run_forever, daemon=True)
        self.thread.start()
        self.wait(self.start(site))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        logging.getLogger().removeHandler(self)
        self.wait(self.hass.async_stop())
        self.loop.call_soon_threadsafe(self.loop.stop)
        self.thread.join()

    def emit(self, record):
        about_itself = any(text in record.getMessage() for text in ABOUT_ITSELF)
        if record.name.startswith("homeassistant") and not about_itself:
            self.complaints.append(f"{record.name}: {self.format(record)}")

    def wait(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self.loop).result(120)

    async def start(self, site):
        site.write("configuration.yaml", "")
        hass = self.hass = core.HomeAssistant(str(site.folder))
        hass.config.skip_pip = True
        loader.async_setup(hass)
        hass.config_entries = config_entries.ConfigEntries(hass, {})
        await bootstrap.async_load_base_functionality(hass)
        hass.auth = await auth.auth_manager_from_config(hass, [], [])
        http = {"http": {"server_host": ["127.0.0.1"], "server_port": free_port()}}
        for component in ("homeassistant", "http", "mqtt"):
            assert await async_setup_component(hass, component, http)
        logging.getLogger().addHandler(self)
        if not hass.config_entries.async_entries("mqtt"):
            await hass.config_entries.async_add(
                config_entries.ConfigEntry(
                    domain="mqtt",
                    title="MQTT",
                    data={"broker": "127.0.0.1", "port": site.port},
                    options={},
                    version=1,
                    minor_version=2,
                    source="user",
                    unique_id=None,
                    discovery_keys=MappingProxyType({}),
                    subentries_data=None,
                )
            )
        await hass.async_start()

    def state(self, entity_id):
        state = self.hass.states.get(entity_id)
        return state and state.state

    def expect(self, entity_id, value):
        eventually(
            lambda: self.state(entity_id) == value,
            lambda: f"{entity_id} is {self.state(entity_id)!r}, not {value!r}; {self.complaints}",
        )

    def attributes(self, entity_id):
        return eventually(lambda: self.hass.states.get(entity_id), lambda: f"no {entity_id}").attributes

    def call(self, service, entity_id, **data):
        domain = entity_id.partition(".")[0]
        self.wait(self.hass.services.async_call(domain, service, {"entity_id": entity_id, **data}, blocking=True))

    def set_up(self, component, config):
        assert self.wait(async_setup_component(self.hass, component, config))

    def device(self, name):
        return device_registry.async_get(self.hass).async_get_device({("mqtt", f"display2mqtt/{name}")})

    def area_of(self, name):
        return area_registry.async_get(self.hass).async_get_area(self.device(name).area_id).name

    def entities(self, name):
        """The registry's entries for a display by property, the disabled ones too."""
        start = f"display2mqtt/{name}/"
        entries = list(entity_registry.async_get(self.hass).entities.values())
        return {entry.unique_id.removeprefix(start): entry for entry in entries if entry.unique_id.startswith(start)}

    def enable_everything(self):
        # It would reload once more by itself after 30 s, in the middle of some later test.
        config_entries.RELOAD_AFTER_UPDATE_DELAY = 86400

        async def enable():
            registry = entity_registry.async_get(self.hass)
            for entity_id in list(registry.entities):
                registry.async_update_entity(entity_id, disabled_by=None)
            await self.hass.config_entries.async_reload(self.hass.config_entries.async_entries("mqtt")[0].entry_id)

        self.wait(enable())

    def delete(self, entity_id):
        self.loop.call_soon_threadsafe(entity_registry.async_get(self.hass).async_remove, entity_id)
