(** [rule-overlap-instantiation] keeps every infinite chain. *)
From Surely Require Import Prelude Semantics.Chains Rewriting.Exchange.
From Surely Require Import Rules.RuleOverlapInstantiation.Check.

Theorem rule_overlap_instantiation_certain st P number instances captured capped P' :
  check_rule_overlap_instantiation st P number instances captured capped = Ok P' ->
  asks P = Certain -> certain_solved st P' -> certain_solved st P.
Proof.
  intros (a & thetas & Ha & -> & Hcaptures)%rule_overlap_instantiation_ok _. apply exchange_certain.
  intros HP. split; [now apply instantiated_common |].
  intros b s c u next s' Hb Hanf Hc Hu Hnext Hmatch.
  destruct (set_nth_keeps _ _ _ (without_calls a captured) _ Ha Hb) as [-> | Hkept].
  2: { exists b, s, c. split; [apply stands_in_itself, in_or_app |]; auto. }
  destruct (In_nth_error _ _ Hc) as [k Hk]. destruct (in_dec Nat.eq_dec k captured) as [Hin | Hout].
  - destruct (Hcaptures HP k c s u next s') as (theta & rest & Htheta & E); auto.
    exists (adp_instance a theta), rest, (call_instance theta c).
    repeat split; [apply in_or_app; auto using in_map | assumption | now apply in_map |].
    simpl in *. rewrite subst_subst in *. rewrite <- (subst_agree_below _ _ _ _ E); [assumption |].
    now apply (adps_wf _ _ HP a Hb).
  - exists (without_calls a captured), s, c. repeat split; [| apply in_without_calls; eauto | easy].
    apply in_or_app. left. eapply nth_error_In, set_nth_same, Ha.
Qed.
