# MÁV line 103, Kunmadaras – Tiszafüred. Clause numbers are those of its local operating instruction.
# Its annexes are lost, and with them every kilometre of a place, length, speed, load and gradient.
# Its traffic chapter has lost its number and is cited as T.
id: line-103
name:
  hu: 103. sz. vonal (Kunmadaras – Tiszafüred)
  uk: Лінія № 103 (Кунмадараш – Тисафюред)
  en: Line 103 (Kunmadaras – Tiszafüred)
calendar: Europe/Budapest

railways:
  - id: MAV
    name: {hu: MÁV, uk: МАВ, en: MÁV}
    zone: Europe/Budapest
    language: hu
    gauge: 1435
    register: mav

places:
  - id: kunmadaras
    name: {hu: Kunmadaras, uk: Кунмадараш, en: Kunmadaras}
    code: KUN
    railway: MAV
  - id: tiszaszentimre
    name: {hu: Tiszaszentimre, uk: Тисасентімре, en: Tiszaszentimre}
    code: TSI
    railway: MAV
    type: station
    controllers: [kunmadaras, tiszafured]
    meetings: {allowed: exceptional, tracks: ["1", "2"], clause: T.14}
    tracks: # The through track's number is not given; 2 follows the loading track.
      - {id: "1", gauges: [1435]}
      - {id: "2", gauges: [1435], through: true}
  - id: tiszaszolos
    name: {hu: Tiszaszőlős, uk: Тисаселеш, en: Tiszaszőlős}
    code: TSO
    railway: MAV
    type: station
    controllers: [kunmadaras, tiszafured]
    meetings: {allowed: routine, tracks: ["3", "2"], clause: T.14}
    tracks:
      - {id: "1", gauges: [1435]}
      - {id: "2", gauges: [1435], through: true}
      - {id: "3", gauges: [1435]}
  - id: tiszafured
    name: {hu: Tiszafüred, uk: Тисафюред, en: Tiszafüred}
    code: TIF
    railway: MAV

sections:
  - id: kunmadaras-tiszaszentimre
    ends: [kunmadaras, tiszaszentimre]
    even_towards: tiszaszentimre
    block: none
    tracks: [{gauges: [1435]}]
    crossings:
      - {km: 19.403, protection: lights}
      - {km: 20.808}
      - {km: 23.266}
      - {km: 25.546, protection: lights}
      - {km: 26.937}
  - id: tiszaszentimre-tiszaszolos
    ends: [tiszaszentimre, tiszaszolos]
    even_towards: tiszaszolos
    block: none
    tracks: [{gauges: [1435]}]
    crossings:
      - {km: 27.844, protection: lights}
      - {km: 28.759}
      - {km: 30.881}
      - {km: 32.711}
      - {km: 34.644}
      - {km: 35.825}
  - id: tiszaszolos-tiszafured
    ends: [tiszaszolos, tiszafured]
    even_towards: tiszafured
    block: none
    tracks: [{gauges: [1435]}]
    crossings:
      - {km: 36.214, protection: lights}
      - {km: 38.174}
      - {km: 38.786, protection: lights}
      - {km: 39.317}
      - {km: 40.124}
      - {km: 42.12, protection: lights}
      - {km: 43.052, protection: lights}

survey:
  halts:
    - {name: {hu: Pusztakettős, uk: Пустакеттеш, en: Pusztakettős}}
    - {name: {hu: Tiszafüred-gyártelep, uk: Тисафюред-дяртелеп, en: Tiszafüred-gyártelep}}

control:
  clauses:
    other: T.6
    line.occupied: T.18
    line.not_departed: T.18
    train.not_here: T.18
    order: T.9
    message: T.10
    meeting: T.14
    token: VI.9
    fault: VII.2
    possession: X.1
  checks:
    admission: {clause: II.1}
    keys: {clause: VI.7}
    witness_unrecorded:
      clause: T.8
      who:
        hu: Tiszafüred I. sz. őrhelyének váltókezelője
        uk: стрілочник поста № 1 станції Тисафюред
        en: the pointsman of Tiszafüred’s post I
    countersign: {clause: T.6.1.4}
    arbiter: {clause: T.2, who: {hu: Karcag, uk: Карцаг, en: Karcag}}
    conditional: {clause: T.6.1.2}
    one_moving: {clause: T.18}
    meeting_crew: {clause: T.1}
    no_run_through: {clause: T.14.4}
    two_trains: {clause: T.14}
    overtaking: {clause: T.14.2}
    lock_in_report: {clause: T.1, speed_kmh: 15}
    occupied_entry: {clause: T.12, metres: 20}
    shunting: {clause: VIII, minutes: 10, before: departure}
    maintenance: {clause: VI.9}
    dictation: {clause: T.10}
    confirm_dictation: {clause: T.10}
    contact: {clause: T.15}
    length: {clause: II.1}
    axle_load: {clause: II.1}
    special_loads: {clause: III.4}
  tokens:
    - {id: keys-I, kind: keys, number: "I", home: kunmadaras, opens: [tiszaszentimre, tiszaszolos]}
    - {id: keys-II, kind: keys, number: "II", home: kunmadaras, opens: [tiszaszentimre, tiszaszolos]}
    - {id: keys-III, kind: keys, number: "III", home: kunmadaras, opens: [tiszaszentimre, tiszaszolos]}
    - {id: keys-1, kind: keys, number: "1", home: tiszafured, opens: [tiszaszentimre, tiszaszolos]}
    - {id: keys-2, kind: keys, number: "2", home: tiszafured, opens: [tiszaszentimre, tiszaszolos]}
    - {id: keys-3, kind: keys, number: "3", home: tiszafured, opens: [tiszaszentimre, tiszaszolos]}
    - {id: scotch-1, kind: scotch, number: "1", home: kunmadaras}
    - {id: scotch-2, kind: scotch, number: "2", home: kunmadaras}
