(** [eager-data]: the value of data, which is the end of a longest innermost run. *)
From Coq Require Import Classical_Prop IndefiniteDescription.
From Surely Require Import Prelude Semantics.Lasting Semantics.Eager Rules.CoinRemoval.
From Surely Require Import Rewriting.Slots Rules.EagerData.Check Rules.EagerData.Program.

Section Values.
Variables (st : state) (control : nat -> bool).

(** An innermost step to the result of a data rule. *)
Inductive computes : term -> term -> Prop :=
| computes_root r s b : In r (rules st) -> is_control control (lhs r) = false -> In b (results r) ->
    is_anf st (subst s (lhs r)) = true -> computes (subst s (lhs r)) (subst s b)
| computes_below f ls t rs u :
  computes t u -> computes (Fun f (ls ++ t :: rs)) (Fun f (ls ++ u :: rs)).

Inductive run : nat -> term -> term -> Prop :=
| run_nil t : run 0 t t
| run_cons n t u v : computes t u -> run n u v -> run (S n) t v.

Definition complete_run (t : term) (e : nat * term) : Prop :=
  run (fst e) t (snd e) /\ is_normal st (snd e) = true.

Definition longest_run (t : term) (e : nat * term) : Prop :=
  complete_run t e /\ forall e', complete_run t e' -> (fst e' <= fst e)%nat.

Lemma some_run t : exists e, (exists e', longest_run t e') -> longest_run t e.
Proof using.
  destruct (classic (exists e, longest_run t e)) as [[e H] | H]; [eauto | now exists (O, t)].
Qed.

(** The length and the end of some longest run. *)
Definition evaluation (t : term) : nat * term :=
  proj1_sig (constructive_indefinite_description _ (some_run t)).

(** The normal form, with one variable in place of every guest. *)
Fixpoint value (t : term) : term :=
  match t with
  | Var _ => t
  | Fun f ts => if control f then Var 0 else snd (evaluation (Fun f (map value ts)))
  end.
Definition prepared (t : term) : term :=
  match t with Var _ => t | Fun f ts => Fun f (map value ts) end.
Definition valued (s : nat -> term) (x : nat) : term := value (s x).

(** The length of the run to the value. *)
Fixpoint steps (t : term) : nat :=
  match t with
  | Var _ => 0
  | Fun f ts => if control f then 0 else list_sum (map steps ts) + fst (evaluation (prepared t))
  end.

Definition datum (t : term) : Prop := wf_term st t /\ data control t.
(** Data, perhaps with guests. *)
Definition hosted (t : term) : Prop := wf_term st t /\ (starts_anywhere st = true \/ data control t).
Definition hosts (t : term) : Prop := wf_term st t /\ forall a, In a (arguments t) -> hosted a.
(** Its innermost runs have fewer than [k] steps that are no retries. *)
Definition short (k : nat) (t : term) : Prop := datum t /\ lasts (innermost st) k t < 1.

(** The conditions hold, and the new system ends. *)
Record setting : Prop := {
  setting_program :> program st control;
  innermost_ends : forall t eps, wf_term st t -> 0 < eps ->
    exists k, lasts (innermost st) k t <= eps }.

Lemma datum_part u t : In u (subterms t) -> datum t -> datum u.
Proof using. intros Hu [Hwf Hdata]. split; eauto using wf_part, data_part. Qed.

Lemma hosted_part u t : In u (subterms t) -> hosted t -> hosted u.
Proof using. intros Hu [Hwf [Hall | Hdata]]; split; eauto using wf_part, data_part. Qed.

Lemma datum_hosted t : datum t -> hosted t.
Proof using. intros [Hwf Hdata]. split; auto. Qed.

Lemma hosted_hosts t : hosted t -> hosts t.
Proof using.
  intros H. split; [apply H |]. destruct t; [easy |]. eauto using hosted_part, argument_subterm.
Qed.

Lemma hosts_hosted t : hosts t -> is_control control t = false -> hosted t.
Proof using.
  intros [Hwf Hall] Hroot. split; [assumption |]. unfold hosted in Hall.
  destruct (starts_anywhere st); [now left | right]. destruct t as [| f ts]; [easy |].
  apply data_node. split; [assumption |]. now intros t [_ [[=] | Ht]]%Hall.
Qed.

Lemma hosted_instance s e :
  datum e -> (forall x, In x (variables e) -> hosted (s x)) -> hosted (subst s e).
Proof using.
  intros [Hwf Hdata] Hs. split; [apply wf_instance; [assumption | apply Hs] |].
  unfold hosted in Hs. destruct (starts_anywhere st); [now left | right].
  apply data_instance; [assumption |]. now intros x [_ [[=] | H]]%Hs.
Qed.

Lemma run_trans m n t u v : run m t u -> run n u v -> run (m + n) t v.
Proof using. induction 1; simpl; eauto using run. Qed.

Lemma run_below f ls rs n t u : run n t u -> run n (Fun f (ls ++ t :: rs)) (Fun f (ls ++ u :: rs)).
Proof using. induction 1; eauto using run, computes. Qed.

Lemma value_agree s s' e : (forall x, In x (variables e) -> value (s x) = value (s' x)) ->
  value (subst s e) = value (subst s' e).
Proof using.
  induction e as [x | f es IH] using term_induction; intros H; [apply H; now left |].
  cbn [subst value]. rewrite !map_map, (map_ext_in _ (fun e => value (subst s' e))); [easy |].
  eauto using variable_of_argument.
Qed.

Hypothesis H : setting.
Let Hst := program_wf _ _ H.
Let Hwf := wf_rules _ Hst.

Lemma data_branch r p b : In r (rules st) -> is_control control (lhs r) = false ->
  In (p, b) (branches r) -> b = lhs r \/ (results r = [b] /\ data control b).
Proof using H.
  intros Hr Hroot [-> | Hb]%retry_or_result; [auto |].
  destruct (single_result _ _ H r Hr Hroot) as (b' & E & Hdata). rewrite E in *.
  destruct Hb as [-> | []]. auto.
Qed.

Lemma computes_move t u : computes t u -> exists i d, move (innermost st) t i d /\ leads_to t u d.
Proof using H.
  induction 1 as [r s b Hr Hroot Hb Hanf | f ls t rs u _ (i & d & Hm & Hleads)].
  - destruct (In_nth_error _ _ Hr) as [i Hi]. exists i, (map_dist (subst s) (branches r)).
    split; [now apply move_root |]. apply leads_to_map. split; [now apply in_results in Hb |].
    intros p v [-> | [E _]]%data_branch; auto. rewrite E in Hb. destruct Hb as [-> | []]. auto.
  - do 2 eexists. split; [apply move_below, Hm | exact (leads_to_map _ _ _ _ Hleads)].
Qed.

Lemma computes_rewrites t u : computes t u -> rewrites st t u.
Proof using H.
  intros (i & d & Hm%innermost_move & [p Hu] & _)%computes_move. now exists i, d, p.
Qed.

Lemma computes_not_normal t u : computes t u -> is_normal st t = false.
Proof using H. intros (i & d & p & Hm & _)%computes_rewrites. eauto using move_not_normal. Qed.

Lemma computes_at_root t u : computes t u -> is_anf st t = true ->
  exists r s b, In r (rules st) /\ In b (results r) /\ t = subst s (lhs r) /\ u = subst s b.
Proof using H.
  intros [r s b Hr _ Hb _ | f ls a rs v Ha%computes_not_normal] Hanf; [eauto 8 |].
  now rewrite (proj1 (forallb_forall _ _) Hanf a (in_elt _ _ _)) in Ha.
Qed.

Lemma datum_rewrites t u : rewrites st t u -> datum t -> datum u.
Proof using H.
  intros Hstep [Ht Hdata]. split; [eauto using wf_rewrites |]. clear Ht.
  destruct Hstep as (i & d & p & Hm & Hu). revert u Hu.
  induction Hm as [i r s t Hr%nth_error_In -> _ | f ls t rs i d _ IH];
    intros u (b & Hb & ->)%in_map_dist.
  - destruct (data_branch r p b) as [-> | [_ Hresult]]; eauto using data_root, data_pattern.
    apply data_instance; [assumption |]. intros x Hx%(branch_variables st Hwf r p b Hr Hb).
    eauto using data_part, bound_subterm.
  - rewrite data_node in *. destruct Hdata as [Hf Hall]. split; [assumption |].
    intros v [Hv | [<- | Hv]]%in_app_or; auto using in_or_app, in_cons, in_elt.
Qed.

Lemma computes_progress t : data control t -> is_normal st t = false -> exists u, computes t u.
Proof using H.
  intros Hdata (i & d & Hm)%(progress (innermost st)).
  induction Hm as [i r s t Hr%nth_error_In -> Hanf | f ls t rs i d _ IH].
  - apply data_pattern, data_root in Hdata. destruct (single_result _ _ H r Hr Hdata) as (b & E & _).
    exists (subst s b). apply computes_root; auto. rewrite E. now left.
  - destruct IH as [u Hu]; eauto using computes, data_part, argument_subterm, in_elt.
Qed.

Lemma datum_run n t u : run n t u -> datum t -> datum u.
Proof using H. induction 1; eauto using datum_rewrites, computes_rewrites. Qed.

Lemma lasts_run k n t u : run n t u -> lasts (innermost st) k u <= lasts (innermost st) k t.
Proof using H.
  induction 1 as [| n t u v (i & d & Hm & Hleads)%computes_move _ IH]; [apply Qle_refl |].
  pose proof (lasts_past_retries (innermost st) Hwf k _ _ _ _ Hm Hleads).
  pose proof (lasts_antitone (innermost st) Hwf k (S k) t (Nat.le_succ_diag_r k)). lra.
Qed.

(** * Short terms *)

Lemma short_zero t : ~ short 0 t.
Proof using. intros [_ Hlasts]. simpl in Hlasts. lra. Qed.

Lemma short_exists t : datum t -> exists k, short k t.
Proof using H.
  intros Ht. destruct (innermost_ends H t (1 # 2) (proj1 Ht)) as [k Hk]; [easy |].
  exists k. split; [assumption | lra].
Qed.

Lemma short_part k u t : In u (subterms t) -> short k t -> short k u.
Proof using H.
  intros Hu [Ht Hlasts]. split; [eauto using datum_part |].
  pose proof (lasts_subterm (innermost st) Hwf k u t Hu). lra.
Qed.

Lemma short_computes k t u : computes t u -> short (S k) t -> short k u.
Proof using H.
  intros Hstep [Ht Hlasts]. split; [eauto using datum_rewrites, computes_rewrites |].
  apply computes_move in Hstep as (i & d & Hm & Hleads).
  pose proof (lasts_past_retries (innermost st) Hwf k _ _ _ _ Hm Hleads). lra.
Qed.

Lemma short_run k n t u : run n t u -> short k t -> short k u.
Proof using H.
  intros Hrun [Ht Hlasts]. split; [eauto using datum_run |]. pose proof (lasts_run k _ _ _ Hrun).
  lra.
Qed.

(** * Values *)

Lemma short_completes k : forall t, short k t -> exists e, complete_run t e.
Proof using H.
  induction k as [|k IH]; intros t Hshort; [now apply short_zero in Hshort |].
  destruct (is_normal st t) eqn:Ht; [exists (O, t); split; [constructor | assumption] |].
  destruct (computes_progress t) as [u Hu]; [apply Hshort | assumption |].
  destruct (IH u) as ([n v] & Hrun & Hv); [eauto using short_computes |].
  exists (S n, v). split; [econstructor; eassumption | assumption].
Qed.

Lemma short_bounds_run n t u : run n t u -> forall k, short k t -> (n < k)%nat.
Proof using H.
  induction 1 as [| n t u v Hu _ IH]; intros [|k] Hshort; try (now apply short_zero in Hshort).
  - lia.
  - apply -> Nat.succ_lt_mono. eauto using short_computes.
Qed.

Lemma evaluation_longest t : datum t -> longest_run t (evaluation t).
Proof using H.
  intros [k Hshort]%short_exists. unfold evaluation.
  destruct (constructive_indefinite_description _ _) as [e He]. apply He. clear e He.
  assert (Hbound : forall e, complete_run t e -> (fst e < k)%nat)
    by (intros e [Hrun _]; eauto using short_bounds_run).
  apply short_completes in Hshort as [first Hfirst].
  induction k as [|k IH]; [apply Hbound in Hfirst; lia |].
  destruct (classic (exists e, complete_run t e /\ fst e = k)) as [(e & He & <-) | Hnone].
  - exists e. split; [assumption |]. intros e' Hlt%Hbound. lia.
  - apply IH. intros e He. assert (fst e <> k) by eauto. apply Hbound in He. lia.
Qed.

Lemma evaluation_complete t : datum t -> complete_run t (evaluation t).
Proof using H. apply evaluation_longest. Qed.

Lemma evaluation_normal t : datum t -> is_normal st t = true -> evaluation t = (O, t).
Proof using H.
  intros [Hrun _]%evaluation_complete Ht. destruct (evaluation t) as [n v]. simpl in Hrun.
  destruct Hrun as [| n t u v Hu%computes_not_normal]; congruence.
Qed.

Lemma value_of_normal t : datum t -> is_normal st t = true -> value t = t /\ steps t = O.
Proof using H.
  induction t as [x | f ts IH] using term_induction; [easy |]. intros Ht Hnormal.
  assert (Hparts : forall a, In a ts -> value a = a /\ steps a = O)
    by eauto 6 using datum_part, normal_subterm, argument_subterm.
  cbn [value steps prepared]. rewrite (map_ext_in value (fun a => a)), map_id by apply Hparts.
  rewrite evaluation_normal, (data_root _ _ (proj2 Ht) : control f = false) by assumption.
  split; [reflexivity |]. rewrite (map_ext_in steps (fun _ => O)) by apply Hparts. clear.
  now induction ts.
Qed.

Lemma prepared_datum_if f ts : wf_term st (Fun f ts) -> control f = false ->
  (forall t, In t ts -> datum (value t)) -> datum (Fun f (map value ts)).
Proof using.
  intros [Harity _]%wf_fun Hf Hall. split; [apply wf_fun; rewrite map_length | apply data_node];
    (split; [assumption |]); intros v (t & <- & Ht)%in_map_iff; now apply Hall.
Qed.

Lemma value_is_normal t : wf_term st t -> datum (value t) /\ is_normal st (value t) = true.
Proof using H.
  assert (Hleaf : forall x, datum (Var x) /\ is_normal st (Var x) = true)
    by (repeat split; auto using wf_leaf, variable_normal).
  induction t as [x | f ts IH] using term_induction; intros Ht; [apply Hleaf |].
  cbn [value]. destruct (control f) eqn:Hf; [apply Hleaf |].
  assert (Hdatum : datum (Fun f (map value ts))).
  { apply prepared_datum_if; try assumption. intros t Hin.
    apply IH; eauto using wf_part, argument_subterm. }
  destruct (evaluation_complete _ Hdatum). eauto using datum_run.
Qed.

Lemma prepared_datum f ts :
  wf_term st (Fun f ts) -> control f = false -> datum (prepared (Fun f ts)).
Proof using H.
  intros Ht Hf. apply prepared_datum_if; try assumption.
  intros t Hin. apply value_is_normal. eauto using wf_part, argument_subterm.
Qed.

Lemma prepared_wf t : wf_term st t -> wf_term st (prepared t).
Proof using H.
  destruct t as [| f ts]; [easy |]. cbn [prepared]. rewrite !wf_fun, map_length. intros [Hf Hall].
  split; [assumption |]. intros v (t & <- & Ht)%in_map_iff. now apply value_is_normal, Hall.
Qed.

Lemma run_arguments f ts : (forall t, In t ts -> run (steps t) t (value t)) ->
  forall ls, run (list_sum (map steps ts)) (Fun f (ls ++ ts)) (Fun f (ls ++ map value ts)).
Proof using.
  induction ts as [|t ts IH]; intros Hall ls; [constructor |].
  eapply run_trans; [apply run_below, Hall, in_eq |].
  specialize (IH (fun u Hu => Hall u (in_cons _ _ _ Hu)) (ls ++ [value t])).
  now rewrite <- !app_assoc in IH.
Qed.

Lemma run_to_value t : datum t -> run (steps t) t (value t).
Proof using H.
  induction t as [x | f ts IH] using term_induction; intros Ht; [constructor |].
  pose proof (data_root _ _ (proj2 Ht) : control f = false) as Hf. cbn [steps value]. rewrite Hf.
  eapply run_trans; [apply (run_arguments f ts) with (ls := []) |].
  - eauto using datum_part, argument_subterm.
  - apply evaluation_complete, (prepared_datum f ts); [apply Ht | assumption].
Qed.

Lemma run_to_prepared t : (forall a, In a (arguments t) -> datum a) ->
  run (list_sum (map steps (arguments t))) t (prepared t).
Proof using H.
  destruct t as [| f ts]; [constructor |]. intros Hall.
  apply (run_arguments f ts) with (ls := []). auto using run_to_value.
Qed.

Lemma short_prepared k t : short k t -> short k (prepared t).
Proof using H.
  intros Hshort. eapply short_run; [apply run_to_prepared | assumption].
  destruct t; [easy |]. destruct Hshort. eauto using datum_part, argument_subterm.
Qed.
End Values.
