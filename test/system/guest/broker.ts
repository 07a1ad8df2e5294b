// Mosquitto on the board's loopback.
import { writeFileSync } from "node:fs";
import { sh } from "./board.ts";

export const LOGIN = "-h 127.0.0.1 -u house -P secret";

/** Returns the lines that join a config to it. The password reaches the service as a systemd credential. */
export function startBroker() {
  writeFileSync("/tmp/mosquitto.conf", "listener 1883 127.0.0.1\npassword_file /tmp/users\n");
  sh(`mosquitto_passwd -b -c /tmp/users house secret; chmod 644 /tmp/users
    systemd-run -q -u broker /usr/sbin/mosquitto -c /tmp/mosquitto.conf
    install -m 600 /dev/null /root/password; echo secret >/root/password
    mkdir -p /etc/systemd/system/homewire.service.d
    printf '[Service]\\nLoadCredential=mqtt:/root/password\\n' >/etc/systemd/system/homewire.service.d/mqtt.conf
    systemctl daemon-reload; systemctl restart homewire`);
  return "[mqtt]\nurl = mqtt://127.0.0.1\nusername = house\npassword_credential = mqtt\n";
}
