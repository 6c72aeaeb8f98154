# MÁV line 98, Tállya – Hidasnémeti. Clause numbers are those of its local operating instruction.
# It gives no kilometre for the two end stations, and no numbers for the skids.
id: line-98
name:
  hu: 98. sz. vonal (Tállya – Hidasnémeti)
  uk: Лінія № 98 (Талля – Гідашнеметі)
  en: Line 98 (Tállya – Hidasnémeti)
calendar: Europe/Budapest

railways:
  - id: MAV
    name: {hu: MÁV, uk: МАВ, en: MÁV}
    zone: Europe/Budapest
    language: hu
    gauge: 1435
    register: mav

places:
  - id: tallya
    name: {hu: Tállya, uk: Талля, en: Tállya}
    code: TAL
    railway: MAV
  - id: abaujszanto
    name: {hu: Abaújszántó, uk: Абауйсанто, en: Abaújszántó}
    code: ABA
    railway: MAV
    km: 20.8 # The side ramp; the home signals stand at 20.406 and 21.271.
    type: station
    controllers: [tallya]
    meetings: {allowed: routine, tracks: [II, III], first_towards: hidasnemeti, clause: "8.6"}
    stopping: [report_arrival, no_fly_shunting]
    tracks:
      - {id: "I", gauges: [1435], metres: 336}
      - {id: "II", gauges: [1435], metres: 336, through: true}
      - {id: "III", gauges: [1435], metres: 295}
      - {id: "IV", gauges: [1435], metres: 191, out_of_use: true}
  - id: hidasnemeti
    name: {hu: Hidasnémeti, uk: Гідашнеметі, en: Hidasnémeti}
    code: HID
    railway: MAV

sections:
  - id: tallya-abaujszanto
    ends: [tallya, abaujszanto]
    even_towards: abaujszanto
    block: none
    tracks: [{gauges: [1435]}]
    axle_load_kn: 210
    train_length_m: 500
    crossings:
      - {km: 13.15}
      - {km: 13.925, id: AS139, protection: automatic, road: "3712", notify: true, watched: tallya}
      - {km: 14.97, id: AS149, protection: lights, road: "3711"}
      - {km: 15.636}
      - {km: 18.365}
      - {km: 18.635, id: AS186, protection: lights, road: "3703"}
      - {km: 19.321}
      - {km: 19.598, id: AS195, protection: lights, road: "3704"}
      - {km: 20.58}
  - id: abaujszanto-hidasnemeti
    ends: [abaujszanto, hidasnemeti]
    even_towards: hidasnemeti
    block: none
    tracks: [{gauges: [1435]}]
    axle_load_kn: 210
    train_length_m: 300
    crossings:
      - {km: 21.041, id: Sr1, protection: barrier, working: by_crew}
      - {km: 21.457}
      - {km: 21.919}
      - {km: 22.704}
      - {km: 23.577, id: AS235, protection: lights, road: "3705"}
      - {km: 25.448}
      - {km: 26.738}
      - {km: 27.632}
      - {km: 28.356, id: AS283, protection: lights, road: "3713"}
      - {km: 30.031, id: AS300, protection: lights, road: "3713"}
      - {km: 31.196}
      - {km: 32.288}
      - {km: 32.855}
      - {km: 33.537}
      - {km: 34.648}
      - {km: 35.665, id: AS356, protection: lights, road: "3716"}
      - {km: 36.361}
      - {km: 36.788, id: AS367, protection: lights, road: "37112"}
      - {km: 37.532}
      - {km: 37.905}
      - {km: 38.505}
      - {km: 39.57}
      - {km: 40.261}
      - {km: 42.746}
      - {km: 43.105}
      - {km: 43.64, id: AS436, protection: lights, road: "3713"}
      - {km: 44.561, id: AS445, protection: lights, road: "3708"}
      - {km: 44.848}
      - {km: 46.196, id: AS461, protection: lights, road: "3709"}
      - {km: 48.165, id: AS481, protection: automatic, road: "3708", notify: true, watched: hidasnemeti}
      - {km: 48.805}

survey:
  length_km: 38.3
  speed_kmh: 40 # 50 in places, but not said where.
  braking_m: 400
  halts:
    - {name: {hu: Golop, uk: Голоп, en: Golop}, km: 14.93, platform_m: 96}
    - {name: {hu: Abaújszántó-fürdő, uk: Абауйсанто-фюрде, en: Abaújszántó-fürdő}, km: 18.635, platform_m: 55}
    - {name: {hu: Abaújkér, uk: Абауйкер, en: Abaújkér}, km: 23.809, platform_m: 53}
    - {name: {hu: Boldogkőváralja, uk: Болдогкеваралья, en: Boldogkőváralja}, km: 27.83, platform_m: 60}
    - {name: {hu: Korlát-Vizsoly, uk: Корлат-Віжой, en: Korlát-Vizsoly}, km: 30.214, platform_m: 107}
    - {name: {hu: Fony, uk: Фонь, en: Fony}, km: 35.665, platform_m: 53}
    - {name: {hu: Hejce-Vilmány, uk: Гейце-Вільмань, en: Hejce-Vilmány}, km: 36.788, platform_m: 70}
    - {name: {hu: Göncruszka, uk: Генцруска, en: Göncruszka}, km: 39.57, platform_m: 60}
    - {name: {hu: Gönc, uk: Генц, en: Gönc}, km: 43.3, platform_m: 60}
    - {name: {hu: Zsujta, uk: Жуйта, en: Zsujta}, km: 46.196, platform_m: 96}
  gradients:
    - {from_km: 13.122, to_km: 14.097, per_mille: -12}
    - {from_km: 14.097, to_km: 14.971, per_mille: -11.8}
    - {from_km: 14.971, to_km: 15.156, per_mille: -6}
    - {from_km: 15.156, to_km: 15.365, per_mille: -10}
    - {from_km: 15.571, to_km: 16.095, per_mille: 6.5}
    - {from_km: 18.281, to_km: 18.431, per_mille: 8.5}
    - {from_km: 19.381, to_km: 19.851, per_mille: 6.5}
    - {from_km: 21.191, to_km: 22.135, per_mille: 10}
    - {from_km: 23.195, to_km: 23.445, per_mille: 10}
    - {from_km: 23.645, to_km: 23.995, per_mille: -8}
    - {from_km: 25.095, to_km: 26.795, per_mille: 10}
    - {from_km: 26.795, to_km: 27.63, per_mille: 9}
    - {from_km: 27.955, to_km: 28.3, per_mille: 9}
    - {from_km: 28.3, to_km: 29.64, per_mille: 12}
    - {from_km: 30.47, to_km: 31.26, per_mille: 12}
    - {from_km: 37.28, to_km: 38.03, per_mille: -8}
    - {from_km: 39.57, to_km: 39.991, per_mille: -11}
    - {from_km: 42.179, to_km: 43.049, per_mille: 12}
    - {from_km: 44.089, to_km: 45.129, per_mille: -10}
    - {from_km: 45.129, to_km: 46.109, per_mille: -11.82}
    - {from_km: 46.274, to_km: 46.624, per_mille: -11}
    - {from_km: 49.681, to_km: 49.885, per_mille: 10}

control:
  clauses:
    other: "8.1"
    line.occupied: "1.3"
    line.not_departed: "8.3"
    train.not_here: "8.3"
    order: 8.4.1
    message: "8.4"
    meeting: "8.6"
    token: "2.3"
    fault: "3.3"
    possession: "9.3"
  checks:
    sign_on: {clause: "3.2"}
    ready: {clause: "10.3"}
    keys: {clause: "2.3", shared: true}
    both_from_line: {clause: "8.1"}
    witness: {clause: "8.1", who: {hu: Mád, uk: Мад, en: Mád}}
    frame: {clause: "8.1", places: [abaujszanto]}
    meeting_told: {clause: 8.4.1}
    shunting: {clause: A4.7/3, minutes: 10, before: arrival}
    maintenance: {clause: "4.3"}
    dictation: {clause: "8.4"}
    flagman_notice: {clause: "8.2"}
    length: {clause: "1.3"}
    axle_load: {clause: "1.3"}
    special_loads: {clause: A1.4, barred: ["77", "99"]}
  tokens:
    - {id: keys-I, kind: keys, number: "I", home: tallya, opens: [abaujszanto]}
    - {id: keys-II, kind: keys, number: "II", home: hidasnemeti, opens: [abaujszanto]}
    - {id: keys-III, kind: keys, number: "III", home: tallya, opens: [abaujszanto]}
    - {id: scotch-1, kind: scotch, number: "1", home: abaujszanto}
    - {id: scotch-2, kind: scotch, number: "2", home: abaujszanto}
    - {id: scotch-3, kind: scotch, number: "3", home: abaujszanto}
    - {id: scotch-4, kind: scotch, number: "4", home: abaujszanto}
    - {id: scotch-key-1, kind: scotch_key, number: "1", home: abaujszanto}
    - {id: scotch-key-2, kind: scotch_key, number: "2", home: tallya}
    - {id: scotch-key-3, kind: scotch_key, number: "3", home: tallya}
    - {id: scotch-key-4, kind: scotch_key, number: "4", home: tallya}
