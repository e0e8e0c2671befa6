(* The command surely-verified: reads the command line and the JSON, hands them to Command.v, and
   prints its answer. *)

let usage =
  "Checks a certificate of Surely with a checker that is proved correct in Coq.\n\n\
   Usage: surely-verified CERTIFICATE [--term TERM] [--print-problem]\n\n\
  \  --term TERM      Print the bound of `surely cost` on the cost of this term\n\
  \  --print-problem  Print the problem that was verified, to compare it with your file\n\n\
   Exit codes: 0 certified, 1 rejected, 2 unusable input, such as an unknown rule."

let unusable (cause : string) : 'a =
  prerr_endline ("error: " ^ String.escaped cause);
  exit 2

let rec of_yojson : Yojson.Safe.t -> Checker.json = function
  | `Null -> JNull
  | `Bool b -> JBool b
  | `Int n when n >= 0 -> JNatural (Z.of_int n)
  | `Intlit digits when digits.[0] <> '-' -> JNatural (Z.of_string digits)
  | `String s -> JString s
  | `List items -> JList (List.map of_yojson items)
  | `Assoc fields -> JObject (List.map (fun (key, value) -> (key, of_yojson value)) fields)
  | _ -> JOther

let read_json (path : string) : Checker.json =
  let channel = if path = "-" then stdin else open_in_bin path in
  let buffer = Buffer.create 65536 in
  (try
     while true do Buffer.add_channel buffer channel 65536 done
   with End_of_file -> ());
  let mark = "\xEF\xBB\xBF" and text = Buffer.contents buffer in
  let skipped = if String.starts_with ~prefix:mark text then String.length mark else 0 in
  of_yojson (Yojson.Safe.from_string (String.sub text skipped (String.length text - skipped)))

let run (path : string) (argument : string option) (shows_problem : bool) : unit =
  match Checker.respond (read_json path) argument shows_problem with
  | ExitCertified lines -> List.iter print_endline lines
  | ExitUnusable cause -> unusable cause
  | ExitRejected reason ->
      print_endline ("REJECTED " ^ String.escaped reason);
      exit 1

let rec parse (path : string option) (argument : string option) (shows_problem : bool) :
    string list -> unit = function
  | ("-h" | "--help") :: _ -> print_endline usage
  | "--print-problem" :: rest -> parse path argument true rest
  | "--term" :: text :: rest when argument = None -> parse path (Some text) shows_problem rest
  | word :: rest when String.starts_with ~prefix:"--term=" word ->
      let text = String.sub word 7 (String.length word - 7) in
      parse path argument shows_problem ("--term" :: text :: rest)
  | word :: rest when path = None && (word = "-" || not (String.starts_with ~prefix:"-" word)) ->
      parse (Some word) argument shows_problem rest
  | word :: _ -> unusable ("unexpected argument " ^ word ^ "; see surely-verified --help")
  | [] -> (
      match path with
      | Some path -> run path argument shows_problem
      | None -> unusable "no certificate given; see surely-verified --help")

let () =
  try parse None None false (List.tl (Array.to_list Sys.argv)) with
  | Sys_error cause | Yojson.Json_error cause -> unusable cause
  | Stack_overflow | Out_of_memory -> unusable "the certificate exceeds the limit on memory or stack"
