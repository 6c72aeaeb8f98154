# MÁV line 84, Kisterenye – Kál-Kápolna. Clause numbers are those of its local operating instruction.
# It holds while Mátramindszent and Recsk-Parádfürdő are unstaffed. A place whose own kilometre is not
# given has none here; crossings near it are assigned to its sections by its signals and boards.
id: line-84
name:
  hu: 84. sz. vonal (Kisterenye – Kál-Kápolna)
  uk: Лінія № 84 (Кіштеренє – Каль-Каполна)
  en: Line 84 (Kisterenye – Kál-Kápolna)
calendar: Europe/Budapest

railways:
  - id: MAV
    name: {hu: MÁV, uk: МАВ, en: MÁV}
    zone: Europe/Budapest
    language: hu
    gauge: 1435
    register: mav

places:
  - id: kisterenye
    name: {hu: Kisterenye, uk: Кіштеренє, en: Kisterenye}
    code: KIS
    railway: MAV
  - id: matramindszent
    name: {hu: Mátramindszent, uk: Матраміндсент, en: Mátramindszent}
    code: MMI
    railway: MAV
    km: 9.704 # Midway between 9.242 and 10.166.
    type: station
    controllers: [kisterenye]
    meetings: {allowed: with_relief, tracks: [II, III], clause: "8.6"}
    passing: [check_points, signals_unworked, report_passing]
    stopping: [report_arrival]
    tracks:
      - {id: "I", gauges: [1435], metres: 382, out_of_use: true}
      - {id: "II", gauges: [1435], metres: 237, through: true}
      - {id: "III", gauges: [1435], metres: 268}
  - id: matraballa
    name: {hu: Mátraballa, uk: Матрабалла, en: Mátraballa}
    code: MBA
    railway: MAV
    type: station
    controllers: [kal-kapolna]
    passing: [check_points, signals_unworked]
    stopping: [report_arrival]
  - id: kanazs
    name: {hu: Kanázs-Rakodó, uk: Канаж-Ракодо, en: Kanázs-Rakodó}
    code: KAN
    railway: MAV
    km: 24.5 # Annex 5 stops trains at 24.55.
    type: running_line
    controllers: [kal-kapolna]
    stopping: [report_arrival, air_brake]
  - id: recsk
    name: {hu: Recsk-Parádfürdő, uk: Речк-Парадфюрде, en: Recsk-Parádfürdő}
    code: REC
    railway: MAV
    km: 26.095 # Midway between 25.59 and 26.6.
    type: station
    controllers: [kal-kapolna]
    meetings: {allowed: with_relief, tracks: [II, III], clause: "8.6"}
    passing: [check_points, signals_unworked]
    stopping: [report_arrival]
    tracks:
      - {id: "I", gauges: [1435], metres: 298}
      - {id: "II", gauges: [1435], metres: 285, through: true}
      - {id: "III", gauges: [1435], metres: 295}
  - id: korakodo
    name: {hu: Recsk-Kőrakodó, uk: Речк-Керакодо, en: Recsk-Kőrakodó}
    code: KOR
    railway: MAV
    type: siding
    controllers: [kal-kapolna]
    stopping: [report_arrival, master_key]
  - id: bajpatak
    name: {hu: Bajpatak, uk: Байпатак, en: Bajpatak}
    code: BAJ
    railway: MAV
    km: 28.5
    type: running_line
    controllers: [kal-kapolna]
    max_wagons: 30
    stopping: [report_arrival, air_brake, walking_pace]
  - id: verpelet
    name: {hu: Verpelét, uk: Верпелет, en: Verpelét}
    code: VER
    railway: MAV
    type: station
    controllers: [kal-kapolna]
    passing: [check_points]
    stopping: [report_arrival]
    tracks:
      - {id: "I", gauges: [1435], metres: 307}
      - {id: "II", gauges: [1435], metres: 307}
      - {id: "III", gauges: [1435], metres: 388, through: true}
      - {id: "IV", gauges: [1435], metres: 328}
      - {id: "V", gauges: [1435], metres: 85}
      - {id: "VI", gauges: [1435], metres: 63}
  - id: kal-kapolna
    name: {hu: Kál-Kápolna, uk: Каль-Каполна, en: Kál-Kápolna}
    code: KAL
    railway: MAV

sections:
  - id: kisterenye-matramindszent
    ends: [kisterenye, matramindszent]
    even_towards: matramindszent
    block: none
    tracks: [{gauges: [1435]}]
    axle_load_kn: 185
    train_length_m: 300
    crossings:
      - {km: 1.155, id: AS 11, protection: half_barrier, road: "23", notify: true}
      - {km: 1.449}
      - {km: 2.236, id: AS 22, protection: half_barrier, road: "23", notify: true}
      - {km: 2.708, id: AS 27, protection: automatic, notify: true, working: as_failed, watched: kisterenye}
      - {km: 3.851}
      - {km: 5.489, id: AS 54, protection: automatic, notify: true, working: as_failed, watched: kisterenye}
      - {km: 6.831}
      - {km: 7.692}
      - {km: 8.305, id: AS 83, protection: automatic, notify: true, working: as_failed}
      - {km: 8.808}
      - {km: 9.433, id: SR 2, protection: lights, notify: true, working: flagman}
  - id: matramindszent-matraballa
    ends: [matramindszent, matraballa]
    even_towards: matraballa
    block: none
    tracks: [{gauges: [1435]}]
    axle_load_kn: 185
    train_length_m: 300
    crossings:
      - {km: 13.096}
      - {km: 16.12, id: AS 161, protection: automatic, road: "2411", notify: true, working: as_failed}
      - {km: 16.756, id: SR 2, protection: lights, notify: true, working: flagman}
  - id: matraballa-kanazs
    ends: [matraballa, kanazs]
    even_towards: kanazs
    block: none
    tracks: [{gauges: [1435]}]
    axle_load_kn: 185
    train_length_m: 300
    crossings:
      - {km: 18.698, id: AS 187, protection: lights, road: "2411"}
      - {km: 20.517}
      - {km: 21.22}
      - {km: 22.362}
      - {km: 22.89, id: S228, protection: barrier, working: by_crew}
  - id: kanazs-recsk
    ends: [kanazs, recsk]
    even_towards: recsk
    block: none
    tracks: [{gauges: [1435]}]
    axle_load_kn: 185
    train_length_m: 300
    crossings:
      - {km: 25.811, id: Sr2, protection: barrier, road: "24", working: by_crew}
  - id: recsk-korakodo
    ends: [recsk, korakodo]
    even_towards: korakodo
    block: none
    tracks: [{gauges: [1435]}]
    axle_load_kn: 185
    train_length_m: 300
    crossings:
      - {km: 26.389, protection: footpath}
      - {km: 26.65, protection: footpath}
      - {km: 26.987, id: AS 269, protection: automatic, road: "2415", notify: true, working: as_failed}
  - id: korakodo-bajpatak
    ends: [korakodo, bajpatak]
    even_towards: bajpatak
    block: none
    tracks: [{gauges: [1435]}]
    axle_load_kn: 210
    train_length_m: 300
    crossings:
      - {km: 28.267, id: AS 282, protection: lights}
  - id: bajpatak-verpelet
    ends: [bajpatak, verpelet]
    even_towards: verpelet
    block: none
    tracks: [{gauges: [1435]}]
    axle_load_kn: 210
    train_length_m: 300
    crossings:
      - {km: 29.064}
      - {km: 29.391}
      - {km: 30.762}
      - {km: 31.915, id: S319, protection: barrier, working: by_crew}
      - {km: 32.754}
      - {km: 33.489}
      - {km: 33.793, id: AS 337, protection: lights, road: "24127"}
      - {km: 36.535, id: S365, protection: barrier, working: by_crew}
      - {km: 37.106, id: S371, protection: barrier, working: by_crew}
      - {km: 37.902}
  - id: verpelet-kal-kapolna
    ends: [verpelet, kal-kapolna]
    even_towards: kal-kapolna
    block: none
    tracks: [{gauges: [1435]}]
    axle_load_kn: 210
    train_length_m: 300
    crossings:
      - {km: 39.728, id: Sr 1, protection: barrier, road: "2416", working: by_crew}
      - {km: 41.632}
      - {km: 43.352}
      - {km: 44.459, id: S444, protection: barrier, working: by_crew}
      - {km: 46.626}
      - {km: 47.645}
      - {km: 48.784}
      - {km: 50.379, id: AS 503, protection: automatic, road: "3", notify: true, working: by_hand}
      - {km: 50.877}
      - {km: 51.85, protection: footpath}
      - {km: 52.838, id: AS 528, protection: automatic, notify: true, working: by_hand, watched: kal-kapolna, closed_before: kal-kapolna}

survey:
  length_km: 54.3
  speed_kmh: 40 # The track would allow 60.
  braking_m: 700
  halts:
    - {name: {hu: Vasötvözet gyár, uk: Феросплавний завод, en: Vasötvözet gyár}}
    - {name: {hu: Nemti, uk: Немті, en: Nemti}}
    - {name: {hu: Mátraderecske, uk: Матрадеречке, en: Mátraderecske}}
    - {name: {hu: Sirok, uk: Широк, en: Sirok}}
    - {name: {hu: Kőkútpuszta, uk: Кекутпуста, en: Kőkútpuszta}}
    - {name: {hu: Tarnaszentmária, uk: Тарнасентмарія, en: Tarnaszentmária}}
    - {name: {hu: Feldebrő, uk: Фельдебре, en: Feldebrő}}
    - {name: {hu: Aldebrő, uk: Альдебре, en: Aldebrő}}
    - {name: {hu: Tófalu, uk: Тофалу, en: Tófalu}}
    - {name: {hu: Kápolna, uk: Каполна, en: Kápolna}}
    - {name: {hu: Gabonaforgalmi, uk: Габонафоргальмі, en: Gabonaforgalmi}}
  gradients:
    - {from_km: 2.5, to_km: 3.4, per_mille: 6.4}
    - {from_km: 3.4, to_km: 5.3, per_mille: 5.9}
    - {from_km: 5.3, to_km: 5.8, per_mille: 6.2}
    - {from_km: 6.6, to_km: 6.8, per_mille: 5.8}
    - {from_km: 7.3, to_km: 8.2, per_mille: 6.6}
    - {from_km: 8.6, to_km: 9.4, per_mille: 10}
    - {from_km: 9.9, to_km: 10.3, per_mille: 10.2}
    - {from_km: 10.3, to_km: 10.4, per_mille: 6.6}
    - {from_km: 11, to_km: 12.8, per_mille: 9.9}
    - {from_km: 12.9, to_km: 16.8, per_mille: -10}
    - {from_km: 17.4, to_km: 18, per_mille: -5.4}
    - {from_km: 18.7, to_km: 19.4, per_mille: -5.9}
    - {from_km: 24, to_km: 24.2, per_mille: -5.6}
    - {from_km: 24.5, to_km: 25, per_mille: -9.9}
    - {from_km: 26.3, to_km: 27.4, per_mille: -10.5}
    - {from_km: 28.4, to_km: 28.6, per_mille: -5.2}
    - {from_km: 29.3, to_km: 29.9, per_mille: -9.1}
    - {from_km: 30.8, to_km: 31.1, per_mille: -5.2}
    - {from_km: 32.1, to_km: 32.4, per_mille: 9.9}
    - {from_km: 32.4, to_km: 32.8, per_mille: 11.5}
    - {from_km: 33, to_km: 33.4, per_mille: -10.4}
    - {from_km: 33.4, to_km: 33.7, per_mille: -10.8}
    - {from_km: 33.7, to_km: 33.9, per_mille: -10.2}
    - {from_km: 33.9, to_km: 34.2, per_mille: -10.6}
    - {from_km: 34.2, to_km: 34.7, per_mille: -7.4}
    - {from_km: 35.9, to_km: 36.5, per_mille: 5.1}
    - {from_km: 36.6, to_km: 36.8, per_mille: -5.1}
    - {from_km: 36.8, to_km: 37.5, per_mille: -9.5}
    - {from_km: 37.8, to_km: 38.1, per_mille: 6.5}

control:
  clauses:
    other: "8.1"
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
    keys: {clause: "2.3"}
    witness:
      clause: "8.1"
      who:
        hu: Kál-Kápolna külső forgalmi szolgálattevője
        uk: черговий по парку станції Каль-Каполна
        en: Kál-Kápolna’s outside dispatcher
    one_moving: {clause: "8.1"}
    secured_first: {clause: "8.1"}
    most_out: {clause: "8.1", count: 3}
    exclusive: {clause: "8.1", places: [bajpatak, verpelet]}
    shunting: {clause: "6.1"}
    maintenance: {clause: "4.3"}
    dictation: {clause: "8.4"}
    contact: {clause: "8.1"}
    hand_closure: {clause: "5.1", speed_kmh: 15}
    flagman_notice: {clause: "8.2"}
    daylight: {clause: "11.1", latitude: 47.9, longitude: 20.1} # The middle of the line, from the map.
    length: {clause: "1.3"}
    axle_load: {clause: "1.3"}
    wagons: {clause: A5}
    rear_locomotive: {clause: "5.1", metres: 150, places: [kanazs, bajpatak], except: [korakodo]}
    special_loads: {clause: A1.4, barred: ["11", "22", "33", "44", "55", "66", "77", "88", "99"]}
  tokens:
    - {id: keys-1, kind: keys, number: "1", home: kal-kapolna, opens: [verpelet]}
    - {id: keys-2, kind: keys, number: "2", home: kal-kapolna, opens: [korakodo]}
    - {id: keys-3, kind: keys, number: "3", home: kal-kapolna, opens: [bajpatak]}
    - {id: keys-4, kind: keys, number: "4", home: kal-kapolna, opens: [recsk]}
    - {id: keys-5, kind: keys, number: "5", home: kal-kapolna, opens: [kanazs, matraballa, matramindszent, kisterenye, kal-kapolna]}
    - {id: scotch-1, kind: scotch, number: "1", home: recsk}
    - {id: scotch-2, kind: scotch, number: "2", home: recsk}
    - {id: skid-1, kind: skid, number: "1", home: matramindszent}
    - {id: skid-2, kind: skid, number: "2", home: matramindszent}
