(** What nearly every file needs. *)
From Coq Require Export String.
From Coq Require Export List Arith QArith Lia Lqa Bool.
From Surely Require Export Spec Certificate.
From Surely Require Export Base.Result Base.Lists Base.Numbers Base.Terms Base.Reading.
From Surely Require Export Semantics.Moves Semantics.State Semantics.Subproblem.
Export ListNotations.
